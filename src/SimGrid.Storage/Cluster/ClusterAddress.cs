using System.Text.RegularExpressions;
using Npgsql;
using SimGrid.Inputs.Messages;

namespace SimGrid.Storage.Cluster;

/// <summary>The URL of a cluster's PostgreSQL database. As text it has no password.</summary>
public sealed partial class ClusterAddress
{
    public const string Variable = "SIMGRID_CLUSTER";

    private const string Form = "write postgres://user@host:port/database, and escape characters such as / in a password as %2F";

    private readonly NpgsqlConnectionStringBuilder _connection;

    /// <param name="place">Where the URL was given. Messages never repeat it, since a malformed one can hide a password.</param>
    public ClusterAddress(string url, Place place, Func<string, string?>? environment = null)
    {
        var parts = Url().Match(url.Trim());
        if (!parts.Success)
        {
            throw new InputException(place, $"this is not the URL of a database; {Form}");
        }

        Secret = url;
        var keywords = new ConnectionKeywords(place, environment ?? Environment.GetEnvironmentVariable)
        {
            ["host"] = string.Join(',', parts.Groups["host"].Captures.Select(host => Unescape(host).Trim('[', ']'))),
            ["port"] = string.Join(',', parts.Groups["port"].Captures),
            ["user"] = Unescape(parts.Groups["user"]),
            ["password"] = Unescape(parts.Groups["password"]),
        };
        foreach (var pair in parts.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var (name, value) = pair.Split('=', 2) is [var left, var right] ? (left, right) : ("", "");
            keywords[name] = Uri.UnescapeDataString(value);
        }

        _connection = keywords.ForNpgsql();
        _connection.Database = Unescape(parts.Groups["database"]);
    }

    /// <summary>The URL with its password, for a child process's environment and nothing else.</summary>
    public string Secret { get; }

    /// <summary>Takes the passwords out of anything that looks like a URL or a connection string, well formed or not.</summary>
    public static string WithoutPassword(string text) => Password().Replace(text, "");

    public override string ToString() => WithoutPassword(Secret);

    internal NpgsqlConnectionStringBuilder Connection() => new(_connection.ConnectionString);

    private static string Unescape(Capture part) => Uri.UnescapeDataString(part.Value);

    // System.Uri knows neither several hosts nor a folder as a host.
    [GeneratedRegex(
        """
        ^postgres(ql)?://
        ( (?<user>[^:/?\#]*) (:(?<password>[^/?\#]*))? @ )?
        ( (?<host> \[[0-9a-f:.]+\] | [\w.%-]* ) (:(?<port>\d+) | (?<port>)) (,|(?=/)) )+?
        / (?<database>[^?\#@]+) (\?(?<query>[^\#]*))? $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Url();

    [GeneratedRegex(@"(?<=://[^:/@]*):.*(?=@)|(?<=^[^:/@]*):(?!//).*(?=@)|(^|[?&; ])(ssl)?password=.*",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Password();
}
