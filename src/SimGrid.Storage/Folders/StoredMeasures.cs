using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using SimGrid.Scripts.Calling;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Summarising;

namespace SimGrid.Storage.Folders;

/// <summary>
/// What a summary's script gave at the end of a run. Summaries show it again without running the script, as long as the fits
/// that it was given are the very same and it read nothing else. Those of a folder from elsewhere are shown even if it did.
/// </summary>
/// <param name="Script">The <see cref="SummaryCode.Key"/>.</param>
/// <param name="Summaries">By a hash of those fits.</param>
public sealed record StoredMeasures(Key Script, string Name, Dictionary<string, StoredSummary> Summaries)
{
    /// <summary>Null if the revision has none that can be read. They can always be computed again.</summary>
    public static StoredMeasures? Read(ResultsFolder folder, int revision)
    {
        try
        {
            var file = folder.MeasuresFile(revision);
            return File.Exists(file) ? JsonSerializer.Deserialize(HeldFiles.Read(file), FolderJson.Default.StoredMeasures) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public void Add(Key scenario, IReadOnlyList<ResultRow> rows, OwnSummary summary)
    {
        var numbers =
            from number in summary.Numbers
            select new StoredNumber(number.Name, [.. number.Resampled.Prepend(number.Value).SelectMany(BitConverter.GetBytes)]);
        Summaries[HashOf(scenario, rows)] =
            new StoredSummary([.. numbers], summary.Troubles, summary.IsFaulty, summary.IsSettled);
    }

    /// <summary>Null if the script was not given these fits.</summary>
    public OwnSummary? Find(Key scenario, IReadOnlyList<ResultRow> rows)
    {
        if (!Summaries.TryGetValue(HashOf(scenario, rows), out var stored))
        {
            return null;
        }

        return new OwnSummary([.. stored.Numbers.Select(Unpack)], rows.Count, stored.Troubles)
        {
            IsFaulty = stored.IsFaulty,
            IsSettled = stored.IsSettled,
        };

        static NamedNumber Unpack(StoredNumber number)
        {
            var values = MemoryMarshal.Cast<byte, double>(number.Values);
            return new NamedNumber(number.Name, values[0], values[1..].ToArray());
        }
    }

    internal byte[] Pack() => JsonSerializer.SerializeToUtf8Bytes(this, FolderJson.Default.StoredMeasures);

    private static string HashOf(Key scenario, IReadOnlyList<ResultRow> rows)
    {
        var hash = new XxHash128();
        hash.Append(scenario.ToBytes());
        foreach (var row in rows)
        {
            hash.Append(BitConverter.GetBytes(row.Replication));
            hash.Append(FitEncoder.Encode(row.Record));
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}

public sealed record StoredSummary(
    IReadOnlyList<StoredNumber> Numbers, IReadOnlyList<string> Troubles, bool IsFaulty, bool IsSettled);

/// <param name="Values">Doubles: its value, and then that of each resample.</param>
public sealed record StoredNumber(string Name, byte[] Values);
