using System.Text;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Tables;

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>What is known about a table before it is read.</summary>
/// <param name="Expected">Names of columns that it should have. They tell its header from a title, and its separator.</param>
/// <param name="Warn">Told of anything that was assumed or left out.</param>
public sealed record TableOptions(IReadOnlyList<string> Expected, Action<Problem> Warn)
{
    public Encoding? Encoding { get; init; }

    /// <summary>How the user names <see cref="Encoding"/>, for messages.</summary>
    public string EncodingSetting { get; init; } = TextFile.EncodingKey;

    public DecimalMark? DecimalMark { get; init; }

    public string? Sheet { get; init; }

    /// <summary>How many of the expected names a row has.</summary>
    internal int Matches(IEnumerable<string> row) =>
        row.Select(UserTable.Loose).Intersect(Expected.Select(UserTable.Loose)).Count(name => name.Length > 0);

    /// <summary>The header among a file's first rows: the one with most expected names, or else the first full one.</summary>
    internal int HeaderAmong(IReadOnlyList<string[]> rows)
    {
        var best = rows.Index().MaxBy(row => Matches(row.Item));
        if (Matches(best.Item) > 0)
        {
            return best.Index;
        }

        var filled = rows.Select(row => row.Count(cell => cell.Length > 0)).ToList();
        var usual = filled.CountBy(count => count).MaxBy(each => (each.Value, each.Key)).Key;
        var enough = Math.Max(usual - 1, Math.Min(usual, 2));
        return filled.FindIndex(count => count >= enough);
    }
}
