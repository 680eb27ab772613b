using Confluent.Kafka;

namespace GrassFusion.Kafka.Clients;

/// <summary>Hands the host's OAuth tokens to clients.</summary>
internal sealed class TokenRefresh(Func<CancellationToken, Task<KafkaToken>> provider, TimeProvider time)
{
    /// <summary>The client's own thread waits meanwhile. After a failure it asks again in ten seconds.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>Never throws. The client reports a failure as it does any other.</summary>
    public void Refresh(IClient client, string configuration)
    {
        using var timeout = new CancellationTokenSource(Patience, time);
        try
        {
            var token = Task.Run(() => provider(timeout.Token)).WaitAsync(timeout.Token).GetAwaiter().GetResult();
            var expires = token.Expires.ToUnixTimeMilliseconds();
            client.OAuthBearerSetToken(token.Value, expires, client.Name, token.Extensions);
        }
        catch (Exception error)
        {
            // The host's message may quote a credential that nothing here could recognise. The client's does not.
            var reason = error is KafkaException ? error.Message : error.GetType().Name;
            client.OAuthBearerSetTokenFailure($"the token provider failed with {reason}");
        }
    }
}
