using System.Text.Json.Nodes;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;
using ChubMackerel.Silo.Compute;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using Orleans.Dashboard;

namespace ChubMackerel.Silo.Web;

/// <summary>A silo's web pages: the studies and their reports, the Orleans dashboard, the metrics and the health endpoints.</summary>
internal static class SiloSite
{
    private const int NewestStudiesShown = 20;

    public static void Add(WebApplicationBuilder web, ISiloBuilder silo, SiloSettings settings)
    {
        silo.AddDashboard(dashboard => dashboard.HideTrace = true);
        web.Services.AddSingleton(settings.Reports).AddSingleton<ReportPages>();
        web.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("chub-silo", serviceInstanceId: $"{settings.Address}:{settings.Port}"))
            .WithMetrics(metrics => metrics.AddMeter(WorkMetrics.MeterName).AddPrometheusExporter());
        web.Services.AddRouting().AddHealthChecks()
            .AddCheck<WorkersCheck>("workers", tags: [WorkersCheck.Tag])
            .AddCheck<ClusterCheck>("cluster", timeout: TimeSpan.FromSeconds(3), failureStatus: null, tags: []);
        web.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
            kestrel.Listen(settings.Address, settings.DashboardPort, listener =>
            {
                if (settings.Access.Identity is { } identity) listener.UseHttps(identity.Certificate);
            }));
    }

    public static WebApplication Map(WebApplication app, SiloSettings settings)
    {
        app.UseHealthChecks("/health/live", new HealthCheckOptions { Predicate = check => check.Tags.Contains(WorkersCheck.Tag) });
        app.UseHealthChecks("/health/ready", new HealthCheckOptions { ResponseWriter = SendHealthAsync });
        app.Use(new Gate(settings).PassAsync);
        app.MapGet("/", context => SendAsync(context.Response, "studies.html", "text/html"));
        app.MapGet("/studies.js", context => SendAsync(context.Response, "studies.js", "text/javascript"));
        app.MapGet("/studies.css", context => SendAsync(context.Response, "studies.css", "text/css"));
        app.MapGet("/api/studies", SendStudiesAsync);
        app.MapGet("/studies/{id}/{**path}", app.Services.GetRequiredService<ReportPages>().SendAsync);
        app.MapPrometheusScrapingEndpoint("/metrics");
        app.MapOrleansDashboard("/orleans");
        return app;
    }

    /// <summary>It needs no password, so it gives our own words for a cause and no error's.</summary>
    private static Task SendHealthAsync(HttpContext context, HealthReport report)
    {
        context.Response.ContentType = "text/plain";
        IEnumerable<string?> causes = report.Entries.Values.Where(entry => entry.Status != HealthStatus.Healthy)
            .Select(entry => entry.Exception is null ? entry.Description : "Redis does not answer.");
        return context.Response.WriteAsync(string.Join('\n', causes.Prepend($"{report.Status}")));
    }

    private static async Task SendAsync(HttpResponse response, string resource, string type)
    {
        response.ContentType = $"{type}; charset=utf-8";
        response.Headers.ContentSecurityPolicy = "default-src 'self'; img-src data:; frame-ancestors 'none'";
        await using Stream content = typeof(SiloSite).Assembly.GetManifestResourceStream(resource)!;
        await content.CopyToAsync(response.Body);
    }

    private static async Task SendStudiesAsync(HttpContext context)
    {
        IGrainFactory grains = context.RequestServices.GetRequiredService<IGrainFactory>();
        StudyStatus[] studies = await StatusView.AllAsync(grains, NewestStudiesShown);
        JsonObject[] described =
            await Task.WhenAll(studies.Select(async study => StatusView.ToJson(study, await StatusView.ScenariosAsync(grains, study))));
        context.Response.Headers.CacheControl = "no-store";
        await context.Response.WriteAsJsonAsync(new JsonObject { ["studies"] = new JsonArray(described) });
    }
}
