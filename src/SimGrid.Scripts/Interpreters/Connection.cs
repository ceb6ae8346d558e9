using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Win32.SafeHandles;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>The socket to an interpreter, apart from all that it prints. A message is a length and a value.</summary>
/// <remarks>
/// A wait ends in a <see cref="TimeoutException"/> if the time runs out, and in an <see cref="EndOfStreamException"/> or a
/// <see cref="SocketException"/> if the interpreter ends.
/// </remarks>
internal sealed class Connection : IDisposable
{
    private const int LargestBufferKept = 8 << 20;
    private const int LeastByFile = 16 << 10;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    private readonly Language _language;
    private readonly SafeFileHandle? _requestFile;
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly string _word = RandomNumberGenerator.GetHexString(32);
    private readonly BinaryWriter _outgoing = new(new MemoryStream());
    private readonly byte[] _incoming = new byte[1 << 16];
    private Memory<byte> _unread;
    private Func<bool> _hasExited = () => false;
    private Socket? _socket;

    /// <param name="requestFile">A file by which large messages reach an interpreter that is slow to read a socket.</param>
    public Connection(Language language, string? requestFile)
    {
        _language = language;
        _requestFile = requestFile is null
            ? null
            : File.OpenHandle(requestFile, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        _listener.Start();
    }

    /// <summary>The port and a word. Any local program can dial the one, but only the interpreter knows the other.</summary>
    public string Greeting => $"{((IPEndPoint)_listener.LocalEndpoint).Port} {_word}";

    public void Accept(Func<bool> hasExited, TimeLimit limit)
    {
        _hasExited = hasExited;
        var started = Stopwatch.GetTimestamp();
        while (_socket is null)
        {
            Await(_listener.Server, started, limit);
            var caller = _listener.AcceptSocket();
            if (SaysWord(caller))
            {
                caller.NoDelay = true;
                _socket = caller;
            }
            else
            {
                caller.Dispose();
            }
        }

        _listener.Dispose();
    }

    // In one write, so that a small message is one packet. One of no length tells of one in the file.
    public void Send(ScriptValue request)
    {
        var buffer = (MemoryStream)_outgoing.BaseStream;
        buffer.SetLength(0);
        _outgoing.Write(0);
        _language.Write(request, _outgoing);
        var message = buffer.GetBuffer().AsSpan(0, (int)buffer.Length);
        if (TryWriteFile(message[sizeof(int)..]))
        {
            message = message[..sizeof(int)];
        }

        BitConverter.TryWriteBytes(message, message.Length - sizeof(int));
        _socket!.Send(message);
        if (buffer.Capacity > LargestBufferKept)
        {
            buffer.SetLength(0);
            buffer.Capacity = 0;
        }
    }

    public ScriptValue Receive(TimeLimit limit)
    {
        var started = Stopwatch.GetTimestamp();
        Span<byte> length = stackalloc byte[sizeof(int)];
        Fill(length, started, limit);
        var size = BitConverter.ToInt32(length);
        if (size < 0 || size > Array.MaxLength)
        {
            throw ByteReader.Malformed();
        }

        // The answer has begun, so its call has ended.
        var body = GC.AllocateUninitializedArray<byte>(size);
        Fill(body, started, TimeLimit.ForLoading(limit.Cancellation));
        return _language.Read(body);
    }

    public void Dispose()
    {
        _listener.Dispose();
        _socket?.Dispose();
        _outgoing.Dispose();
        _requestFile?.Dispose();
    }

    private bool TryWriteFile(ReadOnlySpan<byte> body)
    {
        if (_requestFile is null || body.Length < LeastByFile)
        {
            return false;
        }

        try
        {
            RandomAccess.Write(_requestFile, body, fileOffset: 0);
            return true;
        }
        catch (IOException)
        {
            // The disk is full, and the socket will do.
            return false;
        }
    }

    private bool SaysWord(Socket caller)
    {
        var word = Encoding.ASCII.GetBytes(_word);
        var heard = new byte[word.Length];
        return caller.Poll(TimeSpan.FromSeconds(10), SelectMode.SelectRead)
            && caller.Receive(heard, SocketFlags.None, out _) == word.Length
            && CryptographicOperations.FixedTimeEquals(heard, word);
    }

    private void Fill(Span<byte> bytes, long started, TimeLimit limit)
    {
        while (bytes.Length > 0)
        {
            if (_unread.IsEmpty)
            {
                Await(_socket!, started, limit);
                var read = _socket!.Receive(_incoming);
                _unread = read > 0 ? _incoming.AsMemory(0, read) : throw new EndOfStreamException();
            }

            var count = Math.Min(bytes.Length, _unread.Length);
            _unread.Span[..count].CopyTo(bytes);
            _unread = _unread[count..];
            bytes = bytes[count..];
        }
    }

    private void Await(Socket socket, long started, TimeLimit limit)
    {
        while (!socket.Poll(PollInterval, SelectMode.SelectRead))
        {
            limit.Cancellation.ThrowIfCancellationRequested();

            // Its children may keep the socket open.
            if (_hasExited() && !socket.Poll(TimeSpan.Zero, SelectMode.SelectRead))
            {
                throw new EndOfStreamException();
            }

            if (Stopwatch.GetElapsedTime(started).TotalSeconds > limit.Seconds)
            {
                throw new TimeoutException();
            }
        }
    }
}
