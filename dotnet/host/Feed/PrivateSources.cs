using System.Net;
using NuGet.Configuration;
using NuGet.Protocol.Core.Types;

namespace Reprobot.Host.Feed;

/// <summary>
/// Finds the private NuGet sources. A repository cannot allow their packages just by referencing them.
/// </summary>
static class PrivateSources
{
    /// <summary><paramref name="marked"/> holds the names and addresses that the operator gave.</summary>
    public static async Task<SourceRepository[]> Among(SourceRepository[] sources, string[] marked)
    {
        var hidden = await Task.WhenAll(sources.Select(source => IsPrivate(source.PackageSource, marked)));
        return [.. sources.Where((_, index) => hidden[index])];
    }

    static async Task<bool> IsPrivate(PackageSource source, string[] marked)
    {
        string[] names = [source.Name, source.Source.TrimEnd('/')];
        if (marked.Any(name => names.Contains(name.TrimEnd('/'), StringComparer.OrdinalIgnoreCase)))
            return true;
        if (source.Credentials is not null || source.ClientCertificates is { Count: > 0 })
            return true;
        return source.IsHttp && (source.SourceUri.UserInfo.Length > 0 || await RefusesStrangers(source.SourceUri));
    }

    /// <summary>
    /// Whether a source refuses an anonymous request. It has to be asked, because a credential provider does not show
    /// in NuGet.config.
    /// </summary>
    static async Task<bool> RefusesStrangers(Uri address)
    {
        using var handler = new HttpClientHandler();
        if (ProxyCache.Instance.GetProxy(address) is { } proxy)
            handler.Proxy = proxy;
        using var client = new HttpClient(handler) { Timeout = TimeSpan.FromSeconds(30) };
        using var reply = await client.GetAsync(address, HttpCompletionOption.ResponseHeadersRead);
        if (reply.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden)
            return true;
        reply.EnsureSuccessStatusCode();
        return false;
    }
}
