using System.Text.RegularExpressions;
using SimGrid.Scripts;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Tables;

/// <summary>Writes the objects that fits saved, as files named <c>scenario__method__replication</c>.</summary>
/// <param name="layout">As it was planned. An object belongs to a call, however many methods that gives.</param>
public sealed partial class SavedFiles(StudyLayout layout, string destination)
{
    private const int LongestPart = 60;
    private const int HashDigits = 8;

    private readonly string[] _scenarios = PartsFor([.. layout.Scenarios.Select((_, scenario) => layout.Label(scenario))]);
    private readonly string[] _methods = PartsFor([.. layout.Methods.Select(method => method.Label)]);

    /// <summary>Writes all that the study has, and lists them in a table. Returns how many there are.</summary>
    public long WriteAll(StudyResults results, Func<IReadOnlyList<TableColumn>, RowWriter> openList)
    {
        var columns = Table.ColumnsOf(layout, [new TableColumn("file", FactorType.Text)]);
        var list = openList(columns);
        var saving = results.Notes(NoteKind.Saved).Select(noted => noted.Cell).ToHashSet();
        var cells =
            from scenario in Enumerable.Range(0, layout.Scenarios.Count)
            from method in Enumerable.Range(0, layout.Methods.Count)
            where saving.Contains(layout.Cell(scenario, method))
            select (scenario, method);
        var count = 0L;
        foreach (var (scenario, method) in cells)
        {
            var start = new RowStart(layout, scenario, method);
            var objects = results.Ledger.SavedObjects(layout.Cell(scenario, method), results.Ledger.Range(scenario));
            foreach (var (replication, saved) in objects)
            {
                var file = Write(scenario, method, replication, saved);
                start.Write(list, replication);
                list.Text(file);
                list.EndRow();
                count++;
            }
        }

        list.Finish();
        return count;
    }

    /// <summary>Returns the file's path.</summary>
    public string Write(int scenario, int method, int replication, SavedObject saved)
    {
        var extension = string.Concat(saved.Extension.Where(char.IsAsciiLetterOrDigit));
        var name = FormattableString.Invariant($"{_scenarios[scenario]}__{_methods[method]}__{replication}.{extension}");
        var file = Path.Combine(destination, name);
        Directory.CreateDirectory(destination);
        HeldFiles.Persist(file, HeldFiles.TimeLimit, () => File.WriteAllBytes(file, saved.Content));
        return file;
    }

    // A label that had to be changed, or that some systems would take for another, gets a hash to keep it apart.
    private static string[] PartsFor(string[] labels)
    {
        var spellings = labels.CountBy(label => label, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
        return Array.ConvertAll(labels, label =>
        {
            var safe = Unsafe().Replace(label, "-").Trim('-');
            safe = safe[..Math.Min(safe.Length, LongestPart)];
            var isItself = safe == label && safe.Length > 0 && spellings[label] == 1;
            return isItself ? safe : $"{safe}-{Key.Of("file", label).ToString()[..HashDigits]}".TrimStart('-');
        });
    }

    // A point stays only in a level's number, so that no name is hidden or is a device of Windows, such as "nul.x". An
    // underscore stays only between other characters, since two of them part the name.
    [GeneratedRegex(@"[^A-Za-z0-9=,._-]+|(?<!=-?[0-9]*)\.|\.(?![0-9])|^[_=]|_$|__+")]
    private static partial Regex Unsafe();
}
