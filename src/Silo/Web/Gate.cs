using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using ChubMackerel.Silo.Cluster;
using Microsoft.AspNetCore.Http;

namespace ChubMackerel.Silo.Web;

/// <summary>Stands before every page but the health endpoints. It asks for the password, under any user name, if one is set.</summary>
internal sealed class Gate(SiloSettings settings)
{
    public Task PassAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (settings.DashboardPassword is { } password)
        {
            if (Matches(context.Request.Headers.Authorization, password)) return next(context);
            context.Response.Headers.WWWAuthenticate = "Basic realm=\"chub\", charset=\"UTF-8\"";
            context.Response.StatusCode = StatusCodes.Status401Unauthorized;
            return Task.CompletedTask;
        }

        // A web page elsewhere could point its own name at loopback, and read an open dashboard through the user's browser.
        string host = context.Request.Host.Host;
        if (!IPAddress.IsLoopback(settings.Address) || host == "localhost" || IPAddress.TryParse(host, out _)) return next(context);
        context.Response.StatusCode = StatusCodes.Status403Forbidden;
        return context.Response.WriteAsync($"Use the address localhost, or set {Secrets.DashboardPassword}.");
    }

    private static bool Matches(string? authorization, string password)
    {
        if (!AuthenticationHeaderValue.TryParse(authorization, out AuthenticationHeaderValue? header)
            || header.Parameter is not { } encoded)
        {
            return false;
        }

        var decoded = new byte[encoded.Length];
        if (!header.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            || !Convert.TryFromBase64String(encoded, decoded, out int length))
        {
            return false;
        }

        int colon = decoded.AsSpan(0, length).IndexOf((byte)':');
        return colon >= 0 && CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(decoded[(colon + 1)..length]), SHA256.HashData(Encoding.UTF8.GetBytes(password)));
    }
}
