using ChubMackerel.Grains;
using ChubMackerel.Silo.Compute;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using StackExchange.Redis;

namespace ChubMackerel.Silo.Web;

/// <summary>Fails when as many threads are stuck as there are workers: only a restart gets those cores back.</summary>
internal sealed class WorkersCheck(ComputeThreads threads, WorkOptions options) : IHealthCheck
{
    public const string Tag = "live";

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(threads.Abandoned < Math.Max(1, options.Workers) ? HealthCheckResult.Healthy() : HealthCheckResult.Unhealthy(
            "Compute threads are stuck."));
}

/// <summary>Fails while the silo is not an active member, or Redis is out of reach or full.</summary>
internal sealed class ClusterCheck(ISiloStatusOracle membership, IConnectionMultiplexer redis, IStateStore store) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        await redis.GetDatabase().PingAsync().WaitAsync(cancellationToken);
        if (store.Refusal is { } refusal) return HealthCheckResult.Unhealthy(refusal);
        return membership.CurrentStatus == SiloStatus.Active
            ? HealthCheckResult.Healthy()
            : HealthCheckResult.Unhealthy($"The silo is {membership.CurrentStatus}.");
    }
}
