using System.Text.RegularExpressions;
using Npgsql;
using SimGrid.Inputs.Messages;

namespace SimGrid.Storage.Cluster;

/// <summary>The URL of a cluster's PostgreSQL database. As text it has no password.</summary>
public sealed partial class ClusterAddress
{
    public const string Variable = "SIMGRID_CLUSTER";

    private const string Form = "write postgres://user@host:port/database, and escape characters such as / in a password as %2F";

    private static readonly Dictionary<string, string> Settings = new()
    {
        ["host"] = "Host",
        ["port"] = "Port",
        ["user"] = "Username",
        ["password"] = "Password",
        ["passfile"] = "Passfile",
        ["sslmode"] = "SSL Mode",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
    };

    private readonly NpgsqlConnectionStringBuilder _connection;

    /// <param name="place">Where the URL was given. Messages never repeat it, since a malformed one can hide a password.</param>
    public ClusterAddress(string url, Place place)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var uri) || !NamesDatabase(uri))
        {
            throw new InputException(place, $"this is not the URL of a database; {Form}");
        }

        Secret = url;
        var user = Array.ConvertAll(uri.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        _connection = new NpgsqlConnectionStringBuilder
        {
            Host = uri.Host.Length > 0 ? uri.IdnHost : "localhost",
            Port = uri.Port > 0 ? uri.Port : NpgsqlConnection.DefaultPort,
            Database = Uri.UnescapeDataString(uri.AbsolutePath[1..]),
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
        };
        foreach (var pair in uri.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            Apply(pair, place);
        }
    }

    /// <summary>The URL with its password, for a child process's environment and nothing else.</summary>
    public string Secret { get; }

    /// <summary>Takes the passwords out of anything that looks like a URL or a connection string, well formed or not.</summary>
    public static string WithoutPassword(string text) => Password().Replace(text, "");

    public override string ToString() => WithoutPassword(Secret);

    internal NpgsqlConnectionStringBuilder Connection() => new(_connection.ConnectionString);

    private static bool NamesDatabase(Uri uri) =>
        uri.Scheme is "postgres" or "postgresql"
        && uri.Fragment.Length == 0
        && uri.AbsolutePath.Length >= 2
        && !uri.AbsolutePath.Contains('@', StringComparison.Ordinal);

    /// <summary>Takes one name=value of the URL's query.</summary>
    private void Apply(string pair, Place place)
    {
        if (pair.Split('=', 2) is not [var name, var value] || !Settings.TryGetValue(name, out var setting))
        {
            throw new InputException(place, $"after the ? the URL may set only {string.Join(", ", Settings.Keys)}");
        }

        try
        {
            _connection[setting] = Uri.UnescapeDataString(name == "sslmode" ? value.Replace("-", "") : value);
        }
        catch (ArgumentException)
        {
            throw new InputException(place, $"the URL's {name} is not valid");
        }
    }

    [GeneratedRegex(@"(?<=://[^:/@]*):.*(?=@)|(?<=^[^:/@]*):(?!//).*(?=@)|(^|[?&; ])(ssl)?password=.*",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Password();
}
