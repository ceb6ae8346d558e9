using System.Net;
using System.Security.Cryptography;
using System.Text.Json;
using SimGrid.Grains.Cluster;
using SimGrid.Inputs.Messages;

namespace SimGrid.Grains.Heads;

/// <summary>A file with all that a worker needs to join a head: its address, and the certificates that both trust.</summary>
public sealed class Ticket
{
    private const int Format = 1;

    // Far more than a ticket has.
    private const int MostBytes = 1 << 16;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        WriteIndented = true,
    };

    private readonly Content _content;

    private Ticket(string file, Content content)
    {
        File = file;
        _content = content;
        Address = IPEndPoint.Parse(content.Address);
        Tls = content.Certificates is { } texts ? new Certificates(texts) : null;
    }

    public string File { get; }

    public string Study => _content.Study;

    public IPEndPoint Address { get; }

    /// <summary>Null once the study has ended.</summary>
    public Certificates? Tls { get; }

    /// <summary>The results folder of the head that wrote it.</summary>
    internal string Folder => _content.Folder;

    internal bool IsPrivate =>
        OperatingSystem.IsWindows()
        || (System.IO.File.GetUnixFileMode(File) & ~(UnixFileMode.UserRead | UnixFileMode.UserWrite)) == UnixFileMode.None;

    /// <summary>Reads a ticket that is to be joined by.</summary>
    /// <exception cref="InputException">It is missing, damaged or stale.</exception>
    public static Ticket ReadValid(string file)
    {
        var ticket = Read(file);
        return ticket.Tls is null ? throw ticket.Stale() : ticket;
    }

    /// <exception cref="InputException">It is missing or damaged.</exception>
    internal static Ticket Read(string file)
    {
        var place = new Place(file);
        try
        {
            if (!System.IO.File.Exists(file))
            {
                throw new InputException(
                    place, "there is no such ticket. 'simgrid run STUDY --listen ADDRESS --ticket FILE' writes one");
            }

            var json = JsonElement.Parse(new FileInfo(file).Length < MostBytes ? System.IO.File.ReadAllText(file) : "");
            if (json.GetProperty("simgrid_ticket").GetInt32() > Format)
            {
                throw new InputException(place, "a newer SimGrid wrote this ticket; use the head's own program");
            }

            return new Ticket(Path.GetFullPath(file), json.Deserialize<Content>(Json)!);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(place, $"the ticket cannot be read ({error.Message})");
        }
        catch (Exception error) when (
            error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException or ArgumentException
                or CryptographicException)
        {
            throw new InputException(
                place, "this is no ticket, or it is damaged. Take the head's own file, or a whole copy of it");
        }
    }

    /// <param name="earlier">One whose certificates are to stay valid; null for new ones.</param>
    internal static Ticket Issue(string file, string study, string folder, IPEndPoint address, Ticket? earlier)
    {
        var certificates = earlier?._content.Certificates ?? Certificates.Generate();
        return new Ticket(Path.GetFullPath(file), new Content(Format, study, folder, address.ToString(), certificates));
    }

    internal InputException Stale() =>
        new(new Place(File), $"this ticket is stale: the study {Wording.Quote(Study)} has ended. A new run writes it anew");

    internal Ticket Ended() => new(File, _content with { Certificates = null });

    internal bool HasCertificatesOf(Ticket other) => _content.Certificates == other._content.Certificates;

    /// <summary>Whole or not at all, and for its owner alone.</summary>
    internal void Write()
    {
        var scratch = $"{File}.{Path.GetRandomFileName()}";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(File)!);
            Certificates.WriteSecret(scratch, JsonSerializer.Serialize(_content, Json) + "\n");
            System.IO.File.Move(scratch, File, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(new Place(File), $"the ticket cannot be written ({error.Message})");
        }
    }

    private sealed record Content(int SimgridTicket, string Study, string Folder, string Address, CertificateTexts? Certificates);
}
