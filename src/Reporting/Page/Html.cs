using System.Text.Encodings.Web;
using System.Text.Unicode;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.Logging.Abstractions;

namespace ChubMackerel.Reporting.Page;

/// <summary>Fills the page's template, which escapes all text. Only the style sheet and the figures' SVG go in as markup.</summary>
internal static class Html
{
    public static string StyleSheet
    {
        get
        {
            using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream("report.css")!);
            return reader.ReadToEnd();
        }
    }

    public static async Task WriteAsync(Document report, TextWriter output)
    {
        await using var renderer = new HtmlRenderer(new Services(report), NullLoggerFactory.Instance);
        await renderer.Dispatcher.InvokeAsync(async () => (await renderer.RenderComponentAsync<ReportPage>()).WriteHtmlTo(output));
    }

    private sealed class Services(Document report) : IServiceProvider
    {
        public object? GetService(Type serviceType) =>
            serviceType == typeof(Document) ? report : serviceType == typeof(HtmlEncoder) ? HtmlEncoder.Create(UnicodeRanges.All) : null;
    }
}
