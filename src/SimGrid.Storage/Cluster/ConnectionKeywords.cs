using System.Globalization;
using Npgsql;
using SimGrid.Inputs.Messages;

namespace SimGrid.Storage.Cluster;

/// <summary>A connection's settings under libpq's names, which mean here what they mean to psql.</summary>
/// <param name="environment">Gives libpq's variables. Npgsql reads those for users, passwords and client keys itself.</param>
internal sealed class ConnectionKeywords(Place place, Func<string, string?> environment)
{
    private const int SecondsToConnect = 5;

    private static readonly Dictionary<string, (string? Setting, string? Variable)> Known = new()
    {
        ["host"] = (null, null),
        ["port"] = (null, null),
        ["user"] = ("Username", null),
        ["password"] = ("Password", null),
        ["passfile"] = ("Passfile", null),
        ["sslmode"] = ("SSL Mode", "PGSSLMODE"),
        ["sslrootcert"] = ("Root Certificate", "PGSSLROOTCERT"),
        ["sslcert"] = ("SSL Certificate", null),
        ["sslkey"] = ("SSL Key", null),
        ["sslpassword"] = ("SSL Password", null),
        ["channel_binding"] = ("Channel Binding", "PGCHANNELBINDING"),
        ["connect_timeout"] = ("Timeout", "PGCONNECT_TIMEOUT"),
        ["target_session_attrs"] = ("Target Session Attributes", "PGTARGETSESSIONATTRS"),
        ["application_name"] = ("Application Name", null),
    };

    private readonly Dictionary<string, string> _given = [];

    /// <summary>Empty if neither the URL nor the environment gives it.</summary>
    public string this[string name]
    {
        get
        {
            if (_given.GetValueOrDefault(name) is { Length: > 0 } given)
            {
                return given;
            }

            return Known[name].Variable is { } variable ? environment(variable) ?? "" : "";
        }

        set => _given[name] = Known.ContainsKey(name)
            ? value
            : throw new InputException(place, $"after the ? the URL may set only {string.Join(", ", Known.Keys)}");
    }

    public NpgsqlConnectionStringBuilder ForNpgsql()
    {
        var settings = new NpgsqlConnectionStringBuilder { Timeout = SecondsToConnect, ApplicationName = "simgrid" };
        foreach (var (name, (setting, _)) in Known)
        {
            if (setting is not null && this[name] is { Length: > 0 } value)
            {
                Set(name, () => settings[setting] = name == "sslmode" ? value.Replace("-", "") : value);
            }
        }

        SetTrust(settings);
        SetHosts(settings);
        return settings;
    }

    private static bool IsSocket(string host) => host.StartsWith('@') || Path.IsPathRooted(host);

    private static string WithPort(string host, int port) =>
        host.Contains(':', StringComparison.Ordinal) && !IsSocket(host) ? $"[{host}]:{port}" : $"{host}:{port}";

    private void Set(string name, Action set)
    {
        try
        {
            set();
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
        {
            throw _given.ContainsKey(name)
                ? new InputException(place, $"the URL's {name} is not valid")
                : new InputException(new Place(Known[name].Variable!), $"this is no valid {name}");
        }
    }

    // Where there is a root certificate, 'require' verifies the server by it.
    private void SetTrust(NpgsqlConnectionStringBuilder settings)
    {
        if (settings.RootCertificate == "system")
        {
            settings.RootCertificate = null;
            settings.SslMode = SslMode.VerifyFull;
            return;
        }

        if (settings.SslMode < SslMode.Require)
        {
            return;
        }

        if (settings.RootCertificate is { } named && !File.Exists(named))
        {
            throw new InputException(place, $"the root certificate {Wording.Quote(named)} does not exist");
        }

        settings.RootCertificate ??= UsualRootCertificate();
        if (settings is { SslMode: SslMode.Require, RootCertificate: not null })
        {
            settings.SslMode = SslMode.VerifyCA;
        }
    }

    private string? UsualRootCertificate()
    {
        var (variable, folder) = OperatingSystem.IsWindows() ? ("APPDATA", "postgresql") : ("HOME", ".postgresql");
        var file = Path.Combine(environment(variable) ?? "", folder, "root.crt");
        return Path.IsPathRooted(file) && File.Exists(file) ? file : null;
    }

    private void SetHosts(NpgsqlConnectionStringBuilder settings)
    {
        string[] hosts = [.. this["host"].Split(',').Select(host => host.Length > 0 ? host : "localhost")];
        Set("port", () =>
        {
            var ports = Ports(hosts.Length);
            settings.Host = hosts.Length == 1 ? hosts[0] : string.Join(',', hosts.Zip(ports, WithPort));
            settings.Port = ports[0];
        });

        // Npgsql asks what kind of session it has only where it has a choice.
        if (hosts is [var only] && settings.TargetSessionAttributes is not null)
        {
            settings.Host = $"{WithPort(only, settings.Port)},{WithPort(only, settings.Port)}";
        }

        // A Unix socket has no TCP to keep alive, and never TLS.
        settings.TcpKeepAlive = !hosts.Any(IsSocket);
        if (settings.TcpKeepAlive)
        {
            settings.TcpKeepAliveTime = 15;
            settings.TcpKeepAliveInterval = 5;
        }

        if (hosts.All(IsSocket))
        {
            settings.SslMode = SslMode.Disable;
        }
    }

    // One for each host, or one for all.
    private int[] Ports(int hosts)
    {
        var ports = Array.ConvertAll(
            this["port"].Split(','),
            port => port.Length == 0 ? NpgsqlConnection.DefaultPort : ushort.Parse(port, CultureInfo.InvariantCulture));
        if (ports.Length == 1)
        {
            return [.. Enumerable.Repeat(ports[0], hosts)];
        }

        return ports.Length == hosts ? ports : throw new FormatException();
    }
}
