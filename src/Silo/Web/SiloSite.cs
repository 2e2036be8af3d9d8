using System.Text.Json.Nodes;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Dashboard;

namespace ChubMackerel.Silo.Web;

/// <summary>A silo's web pages: the studies, the Orleans dashboard and the health endpoints.</summary>
internal static class SiloSite
{
    private const int NewestStudiesShown = 20;

    public static void Add(WebApplicationBuilder web, ISiloBuilder silo, SiloSettings settings)
    {
        silo.AddDashboard(dashboard => dashboard.HideTrace = true);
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
        app.UseHealthChecks("/health/ready");
        app.Use(new Gate(settings).PassAsync);
        app.MapGet("/", context => SendAsync(context.Response, "studies.html", "text/html"));
        app.MapGet("/studies.js", context => SendAsync(context.Response, "studies.js", "text/javascript"));
        app.MapGet("/studies.css", context => SendAsync(context.Response, "studies.css", "text/css"));
        app.MapGet("/api/studies", SendStudiesAsync);
        app.MapOrleansDashboard("/orleans");
        return app;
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
