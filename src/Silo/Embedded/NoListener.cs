using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace ChubMackerel.Silo.Embedded;

/// <summary>Takes the place of Orleans' socket listeners, so that an embedded silo opens no port.</summary>
internal sealed class NoListener : IConnectionListenerFactory
{
    /// <summary>Orleans keeps the keys of its listeners internal, so they are found by their type.</summary>
    public static void ReplaceListeners(IServiceCollection services)
    {
        ServiceDescriptor[] listeners =
            services.Where(service => service.IsKeyedService && service.ServiceType == typeof(IConnectionListenerFactory)).ToArray();
        foreach (ServiceDescriptor listener in listeners)
        {
            services.Remove(listener);
            services.AddKeyedSingleton<IConnectionListenerFactory>(listener.ServiceKey, new NoListener());
        }
    }

    public ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default) =>
        new(new Idle(endpoint));

    private sealed class Idle(EndPoint endpoint) : IConnectionListener
    {
        private readonly TaskCompletionSource<ConnectionContext?> unbound = new();

        public EndPoint EndPoint => endpoint;

        public ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default) => new(unbound.Task);

        public ValueTask UnbindAsync(CancellationToken cancellationToken = default) => DisposeAsync();

        public ValueTask DisposeAsync()
        {
            unbound.TrySetResult(null);
            return ValueTask.CompletedTask;
        }
    }
}
