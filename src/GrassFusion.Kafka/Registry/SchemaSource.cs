using Confluent.SchemaRegistry;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Telemetry;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GrassFusion.Kafka.Registry;

/// <summary>The Schema Registry's client. An outage holds records up, and makes no dead letter of any.</summary>
internal sealed class SchemaSource : IDisposable
{
    private const string AutoRegister = "auto.register.schemas";

    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);

    private readonly KafkaClients _clients;
    private readonly ILogger _logger;
    private readonly TimeProvider _time;

    /// <exception cref="OptionsValidationException">The client refuses its settings.</exception>
    public SchemaSource(KafkaClients clients, ILogger logger, TimeProvider time)
    {
        (_clients, _logger, _time) = (clients, logger, time);
        var settings = clients.Settings.ForRegistry();
        try
        {
            Registers = !settings.Remove(AutoRegister, out var registers) || bool.Parse(registers);

            // The client counts its first try among these, and with none it fails. Trying again is left to this class.
            settings["max.retries"] = "1";
            Client = new CachedSchemaRegistryClient(
                settings.ToDictionary(setting => $"schema.registry.{setting.Key}", setting => setting.Value));
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            // Without the inner exception, whose text is not redacted.
            var complaint = $"The Schema Registry's settings are refused: {clients.Settings.Redact(error.Message)}";
            throw new OptionsValidationException(Options.DefaultName, typeof(KafkaOptions), [complaint]);
        }
    }

    public ISchemaRegistryClient Client { get; }

    /// <summary>False where the results' schemas may only be looked up.</summary>
    public bool Registers { get; }

    /// <summary>Asks until the registry answers.</summary>
    /// <param name="subject">What the question is about.</param>
    /// <param name="question">Uses <see cref="Client"/>.</param>
    /// <param name="token">Ends the asking.</param>
    public async Task<T> InsistAsync<T>(string subject, Func<Task<T>> question, CancellationToken token)
    {
        var warnings = Throttle.ForWarnings(_time);
        try
        {
            while (true)
            {
                try
                {
                    return await question().WaitAsync(token).ConfigureAwait(false);
                }
                catch (Exception error) when (CauseOf(error) is { } cause && !token.IsCancellationRequested)
                {
                    _clients.Progress.Blocked(question, new(Activity.Registry, subject, cause));
                    if (warnings.TryPass())
                    {
                        _logger.RegistryFailed(_clients.Settings.Redact(error.Message));
                    }
                }

                await Task.Delay(RetryPause, _time, token).ConfigureAwait(false);
            }
        }
        finally
        {
            _clients.Progress.Progressed(question, Activity.Registry);
        }
    }

    public void Dispose() => Client.Dispose();

    private static string? CauseOf(Exception error) => error switch
    {
        SchemaRegistryException refusal => $"it answers {(int)refusal.Status} {refusal.Status}",
        HttpRequestException or OperationCanceledException or IOException => "it does not answer",
        Newtonsoft.Json.JsonException => "its answer cannot be read",
        _ => null,
    };
}
