using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;

namespace GrassFusion.Cli.Serve;

/// <summary>One request's part of a budget that all share. It can grow, and is given back as a whole.</summary>
internal sealed class BodyMemoryLease(ConcurrencyLimiter budget) : IDisposable
{
    private readonly List<RateLimitLease> _leases = [];
    private long _held;

    /// <summary>Takes the first part, and waits its turn for it.</summary>
    public async Task OpenAsync(long amount, CancellationToken token) =>
        Keep(await budget.AcquireAsync((int)amount, token), amount);

    /// <summary>Never waits, since requests that each held a part could wait for each other for ever.</summary>
    public void GrowTo(long amount)
    {
        if (amount > _held)
        {
            Keep(budget.AttemptAcquire((int)(amount - _held)), amount - _held);
        }
    }

    public void Dispose() => _leases.ForEach(lease => lease.Dispose());

    private void Keep(RateLimitLease lease, long amount)
    {
        _leases.Add(lease.IsAcquired ? lease : throw new BadHttpRequestException(
            "Too many records are waiting. Try again shortly.", StatusCodes.Status503ServiceUnavailable));
        _held += amount;
    }
}
