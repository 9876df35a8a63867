using System.Net;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using NuGet.Common;
using NuGet.Protocol.Core.Types;

namespace Reprobot.Host.Feed;

/// <summary>
/// Keeps NuGet's errors. NuGet only logs why a download failed, and then answers as if the package did not exist.
/// </summary>
sealed class ErrorLog : LoggerBase
{
    string? error;

    public override void Log(ILogMessage message)
    {
        if (message.Level == LogLevel.Error)
            error = message.Message.ReplaceLineEndings(" ");
    }

    public override Task LogAsync(ILogMessage message)
    {
        Log(message);
        return Task.CompletedTask;
    }

    public void ThrowIfAny()
    {
        if (error is null)
            return;
        foreach (var code in FeedFailures.DiskFull.Where(code => error.Contains(Marshal.GetPInvokeErrorMessage(code))))
            throw new IOException(error, code);
        throw Regex.Match(error, @": ([45]\d\d) \(") is { Success: true } status
            ? new HttpRequestException(error, null, (HttpStatusCode)int.Parse(status.Groups[1].Value))
            : new FatalProtocolException(error);
    }
}
