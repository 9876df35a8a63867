using System.Net;
using NuGet.Protocol.Core.Types;

namespace Reprobot.Host.Feed;

/// <summary>Tells temporary failures, which are worth a retry, from permanent ones.</summary>
static class FeedFailures
{
    /// <summary>ENOSPC and EDQUOT.</summary>
    public static readonly int[] DiskFull = [28, 122];

    public static string? CauseOf(Exception error)
    {
        var chain = new List<Exception>();
        for (var link = error; link is not null; link = link.InnerException)
            chain.Add(link);
        if (chain.Any(link => link is IOException && DiskFull.Contains(link.HResult)))
            return "disk-full";
        if (chain.OfType<HttpRequestException>().FirstOrDefault() is { StatusCode: { } status })
            return status >= HttpStatusCode.InternalServerError || status == HttpStatusCode.TooManyRequests
                ? "outage"
                : null;
        return chain.Any(link =>
            link is TimeoutException or HttpRequestException or HttpIOException or FatalProtocolException
        )
            ? "outage"
            : null;
    }

    /// <summary>Gives up once `progress` has stayed the same for as long as `patience`.</summary>
    public static async Task<T> UnlessSilent<T>(
        Func<CancellationToken, Task<T>> request,
        TimeSpan patience,
        Func<long>? progress = null
    )
    {
        var stop = new CancellationTokenSource();
        var work = request(stop.Token);
        for (long seen = 0; await Task.WhenAny(work, Task.Delay(patience)) != work; )
        {
            var now = progress?.Invoke() ?? 0;
            if (now == seen)
            {
                await stop.CancelAsync();
                throw new TimeoutException($"The feed sent nothing for {patience.TotalSeconds} seconds.");
            }
            seen = now;
        }
        return await work;
    }
}
