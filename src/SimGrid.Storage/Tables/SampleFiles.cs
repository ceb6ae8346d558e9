using System.Collections.Immutable;
using System.Text;
using SimGrid.Core;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Messages;
using SimGrid.Numerics.Graphs;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;

namespace SimGrid.Storage.Tables;

/// <summary>Writes a replication's data as CSV and as a script returned them, to look into a fit with other tools.</summary>
public static class SampleFiles
{
    /// <summary>Returns the files' paths. It overwrites no file with different content.</summary>
    public static IReadOnlyList<string> Save(ExportedData data, string folder)
    {
        var files = (data.Table is null ? [] : Tables(data.Table))
            .ToDictionary(file => Path.Combine(folder, file.Name), file => Encoding.UTF8.GetBytes(file.Text));
        if (data.AsReturned is { } saved)
        {
            files[Path.Combine(folder, $"data.{saved.Extension}")] = saved.Content;
        }

        foreach (var (path, content) in files)
        {
            if (File.Exists(path) && !HeldFiles.Read(path).AsSpan().SequenceEqual(content))
            {
                throw new InputException(
                    new Place(path), "this file exists and holds something else; save the data in another folder");
            }
        }

        Directory.CreateDirectory(Path.Combine(folder, "."));
        foreach (var (path, content) in files.Where(file => !File.Exists(file.Key)))
        {
            File.WriteAllBytes(path, content);
        }

        return [.. files.Keys];
    }

    private static IEnumerable<(string Name, string Text)> Tables(Sample sample)
    {
        var data = sample.Data;
        yield return ("data.csv", Rows(data.Rows, data.Regions));
        if (data.Holdout is { } holdout)
        {
            yield return ("holdout.csv", Rows(holdout, data.Regions));
        }

        if (data.Graph is { } graph)
        {
            yield return ("graph.csv", Edges(graph, data.Regions));
        }

        yield return ("truth.csv", Truths(sample));
    }

    private static string Edges(Graph graph, IReadOnlyList<string> regions) =>
        Csv(["from", "to", "weight"], graph.Edges(), (csv, edge) =>
        {
            csv.Text(regions[edge.From]);
            csv.Text(regions[edge.To]);
            csv.Real(edge.Weight);
        });

    private static string Truths(Sample sample)
    {
        var truths = sample.Truth.SelectMany(
            truth => truth.Values.Select((value, i) => (truth.Name, Element: truth.Elements?[i], Value: value)));
        return Csv(["target", "element", "truth"], truths, (csv, truth) =>
        {
            csv.Text(truth.Name);
            csv.Text(truth.Element);
            csv.Real(truth.Value);
        });
    }

    private static string Rows(Observations rows, IReadOnlyList<string> regions)
    {
        var taken = rows.Covariates.Select(covariate => covariate.Name).ToHashSet();
        var others = rows.Columns.Where(column => IsOther(column) && !taken.Contains(column.Name)).ToList();
        taken.UnionWith(others.Select(column => column.Name));
        List<(string Name, ImmutableArray<double> Values)> numbers =
        [
            (Free("time"), rows.Time),
            .. rows.Covariates.Select(covariate => (covariate.Name, covariate.Values)),
            (Free("trials"), rows.Trials),
            (Free("exposure"), rows.Exposure),
            (Free("y"), rows.Response),
        ];
        numbers.RemoveAll(column => column.Values.IsEmpty);
        string[] labels = rows.Region.IsEmpty ? [Free("row")] : [Free("row"), Free("region")];
        string[] header = [.. labels, .. numbers.Select(column => column.Name), .. others.Select(column => column.Name)];
        return Csv(header, Enumerable.Range(0, rows.Count), (csv, row) =>
        {
            csv.Text(rows.Labels[row]);
            if (!rows.Region.IsEmpty)
            {
                csv.Text(regions[rows.Region[row]]);
            }

            numbers.ForEach(column => csv.Real(column.Values[row]));
            others.ForEach(column => WriteCell(csv, column, row));
        });

        static bool IsOther(Column column) => column is { Role: null } or { Role: "response", Kind: >= ColumnKind.Text };

        string Free(string name) => taken.Contains(name) ? Free($"{name}_") : name;
    }

    private static void WriteCell(CsvRowWriter csv, Column column, int row)
    {
        if (column.HoldsNumbers())
        {
            csv.Real(double.IsNaN(column.Values[row]) ? null : column.Values[row]);
        }
        else
        {
            csv.Text(column.TextAt(row));
        }
    }

    private static string Csv<T>(string[] header, IEnumerable<T> rows, Action<CsvRowWriter, T> write)
    {
        using var text = new StringWriter();
        var csv = new CsvRowWriter(text, header);
        foreach (var row in rows)
        {
            write(csv, row);
            csv.EndRow();
        }

        return text.ToString();
    }
}
