using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Google.Protobuf;

namespace SimGrid.Grains.Tests.Cluster;

internal sealed record CollectedSpan(string Process, string Trace, string Id, string Parent, string Name);

/// <summary>Receives OTLP over HTTP on loopback. Field numbers are those of the protocol's .proto files.</summary>
internal sealed class Collector : IDisposable
{
    private readonly HttpListener _listener = new();
    private readonly ConcurrentQueue<(string Path, ByteString Body)> _requests = [];

    public Collector()
    {
        _listener.Prefixes.Add(Url + "/");
        _listener.Start();
        _ = Serve();
    }

    public string Url { get; } = $"http://127.0.0.1:{Postgres.FreePort()}";

    public List<CollectedSpan> Spans =>
    [
        .. from request in _requests
           where request.Path == "/v1/traces"
           from resourceSpans in Fields(request.Body, 1)
           from span in Fields(resourceSpans, 2).SelectMany(scope => Fields(scope, 2))
           select new CollectedSpan(
               Hex(resourceSpans, 1), Hex(span, 1), Hex(span, 2), Hex(span, 4), Fields(span, 5).Single().ToStringUtf8()),
    ];

    /// <summary>All that came for a signal, in which text can be looked for.</summary>
    public string Raw(string signal) =>
        string.Concat(
            _requests.Where(each => each.Path == $"/v1/{signal}").Select(each => Encoding.Latin1.GetString(each.Body.Span)));

    public void Dispose() => _listener.Close();

    private static string Hex(ByteString message, int field) =>
        Convert.ToHexString([.. Fields(message, field).SelectMany(bytes => bytes)]);

    private static IEnumerable<ByteString> Fields(ByteString message, int field)
    {
        var input = message.CreateCodedInput();
        while (input.ReadTag() is not 0 and var tag)
        {
            if (WireFormat.GetTagFieldNumber(tag) == field)
            {
                yield return input.ReadBytes();
            }
            else
            {
                input.SkipLastField();
            }
        }
    }

    private async Task Serve()
    {
        while (_listener.IsListening)
        {
            var context = await _listener.GetContextAsync();
            _requests.Enqueue((context.Request.Url!.AbsolutePath, await ByteString.FromStreamAsync(context.Request.InputStream)));
            context.Response.Close();
        }
    }
}
