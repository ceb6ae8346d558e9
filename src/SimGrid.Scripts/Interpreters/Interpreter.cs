using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using SimGrid.Core;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>How long a call may take, and what may end it sooner.</summary>
public readonly record struct Patience(double? Seconds, CancellationToken Cancellation);

/// <summary>A running interpreter that has loaded one script. Calls go over a socket, apart from all that it prints.</summary>
internal sealed class Interpreter : IDisposable
{
    private const int Terminated = 128 + 15, Interrupted = 128 + 2;

    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestLoad = TimeSpan.FromMinutes(30);

    private readonly Script _script;
    private readonly InterpreterProcess _process;
    private readonly BinaryWriter _request = new(new MemoryStream());
    private readonly byte[] _start = new byte[1 << 12];
    private readonly Socket? _socket;

    public Interpreter(Script script, CancellationToken cancellation)
    {
        var language = script.Language;
        var word = RandomNumberGenerator.GetHexString(32);
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var program = language.Program ?? throw new FitException(
            $"{language.Programs[0]} is not on the PATH; install {language.Name}, or name the program in {language.Variable}");
        _script = script;
        _process = new InterpreterProcess(script, program, $"{((IPEndPoint)listener.LocalEndpoint).Port} {word}");
        try
        {
            var patience = new Patience(LongestLoad.TotalSeconds, cancellation);
            _socket = Accept(listener, Encoding.ASCII.GetBytes(word), patience);
            var loaded = Call(ScriptValue.Map([("path", ScriptValue.Of(script.Path))]), patience);
            Functions = Outcome(loaded).Value.Entries().ToDictionary(entry => entry.Name, entry => entry.Value.Texts());
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The names of the arguments of <c>fit</c> and <c>generate</c>, for those that the script defines.</summary>
    public Dictionary<string, string[]> Functions { get; }

    public bool HasExited => _process.HasExited;

    /// <exception cref="FitException">The script raised an error.</exception>
    public static (ScriptValue Value, string[] Warnings) Outcome(ScriptValue reply)
    {
        var warnings = reply["warnings"]?.Texts() ?? [];
        return reply["error"] is { } error
            ? throw new FitException(string.Join("\nwarning: ", [error.Texts()[0], .. warnings]))
            : (reply["value"] ?? ScriptValue.Null, warnings);
    }

    /// <summary>After an exception the interpreter is of no further use.</summary>
    /// <exception cref="TimeoutException">The time ran out.</exception>
    /// <exception cref="FitException">The interpreter ended.</exception>
    public ScriptValue Call(ScriptValue request, Patience patience)
    {
        var started = Stopwatch.GetTimestamp();
        _process.ForgetOutput();
        try
        {
            Send(request);
            var read = Receive(_start, sizeof(int), started, patience) - sizeof(int);
            var body = BitConverter.ToInt32(_start) is var length && length >= read && length <= ScriptLimits.AnswerBytes
                ? new byte[length]
                : throw new InvalidDataException($"its answer is larger than the limit of {ScriptLimits.AnswerBytes >> 20} MiB");
            _start.AsSpan(sizeof(int), read).CopyTo(body);
            Receive(body.AsSpan(read), length - read, started, patience);
            return _script.Language.Read(body);
        }
        catch (SocketException)
        {
            throw Ended(patience);
        }
        catch (InvalidDataException error)
        {
            throw new FitException($"{_script.Name}: {error.Message}");
        }
    }

    public void Dispose()
    {
        _process.Dispose();
        _socket?.Dispose();
        _request.Dispose();
    }

    // Any local program can dial the port, but only the interpreter knows the word.
    private Socket Accept(TcpListener listener, byte[] word, Patience patience)
    {
        var started = Stopwatch.GetTimestamp();
        var heard = new byte[word.Length];
        while (true)
        {
            Await(listener.Server, started, patience);
            var socket = listener.AcceptSocket();
            if (socket.Poll(TimeSpan.FromSeconds(10), SelectMode.SelectRead)
                && socket.Receive(heard, SocketFlags.None, out _) == word.Length
                && CryptographicOperations.FixedTimeEquals(heard, word))
            {
                socket.NoDelay = true;
                return socket;
            }

            socket.Dispose();
        }
    }

    // A message is its length and then its bytes, in one write so that it is one packet.
    private void Send(ScriptValue request)
    {
        var buffer = (MemoryStream)_request.BaseStream;
        buffer.SetLength(0);
        _request.Write(0);
        _script.Language.Write(request, _request);
        BitConverter.TryWriteBytes(buffer.GetBuffer(), (int)buffer.Length - sizeof(int));
        _socket!.Send(buffer.GetBuffer().AsSpan(0, (int)buffer.Length));
    }

    private int Receive(Span<byte> bytes, int least, long started, Patience patience)
    {
        var total = 0;
        while (total < least)
        {
            Await(_socket!, started, patience);
            total += _socket!.Receive(bytes[total..]) is > 0 and var read ? read : throw Ended(patience);
        }

        return total;
    }

    private void Await(Socket socket, long started, Patience patience)
    {
        while (!socket.Poll(Glance, SelectMode.SelectRead))
        {
            patience.Cancellation.ThrowIfCancellationRequested();
            if (HasExited || Stopwatch.GetElapsedTime(started).TotalSeconds > patience.Seconds)
            {
                throw HasExited ? Ended(patience) : new TimeoutException();
            }
        }
    }

    private FitException Ended(Patience patience)
    {
        // Slurm and systemd signal every process of a job at once, and that is no failure of the fit.
        var (code, output) = _process.End();
        if (code is Terminated or Interrupted && patience.Cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(3)))
        {
            throw new OperationCanceledException(patience.Cancellation);
        }

        var how = code is null ? "stopped answering" : code > 128 ? $"was killed by signal {code - 128}"
            : $"quit with exit code {code}";
        return new FitException(
            $"{_script.Language.Name} {how} in {_script.Name}{(output.Length > 0 ? $", after printing:\n{output}" : "")}");
    }
}
