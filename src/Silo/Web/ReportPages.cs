using ChubMackerel.Grains.Abstractions;
using Microsoft.AspNetCore.Http;

namespace ChubMackerel.Silo.Web;

/// <summary>Gives the files of a finished study's report, by their paths in an output folder.</summary>
internal delegate Task<IReadOnlyDictionary<string, byte[]>> ReportMaker(
    IGrainFactory grains, StudyStatus status, CancellationToken cancellation);

/// <summary>Serves reports. It makes one at a time, and keeps the last.</summary>
internal sealed class ReportPages(IGrainFactory grains, ReportMaker make) : IDisposable
{
    private readonly SemaphoreSlim turn = new(1);
    private (string Id, string Submission, DateTimeOffset? Ended) keptOf;
    private IReadOnlyDictionary<string, byte[]>? kept;

    public void Dispose() => turn.Dispose();

    public async Task SendAsync(HttpContext context)
    {
        (string id, string path) = ($"{context.Request.RouteValues["id"]}", $"{context.Request.RouteValues["path"]}");
        HttpResponse response = context.Response;
        response.Headers.CacheControl = "no-store";
        response.Headers.ContentSecurityPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";
        try
        {
            StudyStatus? status = GrainKeys.IsStudyId(id) ? await grains.Study(id).StatusAsync(TimeSpan.Zero) : null;
            if (status?.State != StudyState.Finished) throw new RefusedException("There is no finished study of this id.");
            byte[] file = (await FilesAsync(status, context.RequestAborted)).GetValueOrDefault(path)
                ?? throw new RefusedException("The report has no such file.");
            response.ContentType = Path.GetExtension(path) switch
            {
                ".html" => "text/html; charset=utf-8",
                ".svg" => "image/svg+xml",
                _ => "text/csv; charset=utf-8",
            };
            await response.Body.WriteAsync(file);
        }
        catch (Exception cause) when (cause is RefusedException or IOException)
        {
            response.StatusCode = cause is IOException ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status404NotFound;
            response.ContentType = "text/plain; charset=utf-8";
            await response.WriteAsync(cause.Message);
        }
    }

    private async Task<IReadOnlyDictionary<string, byte[]>> FilesAsync(StudyStatus status, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            (string, string, DateTimeOffset?) wanted = (status.Id, status.Submission, status.Ended);
            if (kept is null || keptOf != wanted) (kept, keptOf) = (await make(grains, status, cancellation), wanted);
            return kept;
        }
        finally
        {
            turn.Release();
        }
    }
}
