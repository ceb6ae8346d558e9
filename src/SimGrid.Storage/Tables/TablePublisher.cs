using Parquet;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Tables;

/// <summary>
/// Keeps a folder's Parquet tables in step with its ledger. A part is a run of scenarios, with one file in each table.
/// Each file says in its metadata what it was made from, so a missing, stale or half-replaced part is found and mended.
/// </summary>
public sealed class TablePublisher
{
    internal const int MostParts = 32;

    private const string LayoutMark = "simgrid.layout";
    private const string ContentMark = "simgrid.content";

    private readonly ResultsFolder _folder;
    private readonly LedgerReader _ledger;
    private readonly StudyLayout _layout;
    private readonly Part[] _parts;

    // The methods and columns of the files that are published. Fits can add methods.
    private string? _shape;

    public TablePublisher(FolderWriter writer, LedgerReader ledger)
    {
        _folder = writer.Folder;
        _ledger = ledger;
        _layout = ledger.Study.Layout;
        var size = (_layout.Scenarios.Count + MostParts - 1) / MostParts;
        var runs = Enumerable.Range(0, _layout.Scenarios.Count).Chunk(size);
        _parts = [.. runs.Select((scenarios, index) => new Part($"part-{index + 1:D3}.parquet", scenarios))];
    }

    /// <summary>
    /// Replaces the files of an earlier form of the study. The new ones are all written before the first old one goes,
    /// and at no moment does a table hold both, or no file at all.
    /// </summary>
    public void Renew() => _ledger.InSnapshot(() => Renew(ReadSource(), CancellationToken.None));

    /// <summary>Writes the parts that have changed: all of them, or only those whose scenarios are complete.</summary>
    /// <exception cref="HeldFileException">A file is out of date. The next call tries it again.</exception>
    public void Publish(bool unfinishedToo, CancellationToken cancellation) => _ledger.InSnapshot(() =>
    {
        var source = ReadSource();
        List<Part> due = [.. _parts.Where(part => unfinishedToo || IsComplete(part, source.Tallies))];
        if (due.Count > 0 && _shape != Key.Of(ShapeOf(source.Results)).ToString())
        {
            Renew(source, cancellation);
        }

        ReplaceEach(due.Where(part => HasChanged(part, source.Tallies)), source, cancellation);
    });

    private static IEnumerable<string> ShapeOf(StudyResults results)
    {
        var methods = results.Layout.Methods.Select(method => $"{method.StoreKey} {method.Label}");
        var shared = results.Methods.Where(method => method.Value is not null).Select(method => $"shared {method.FullName}");
        var columns = Table.All.SelectMany(table => table.Columns(results)).Select(column => column.Name);
        return methods.Concat(shared).Concat(columns);
    }

    private static Marks? ReadMarks(string file)
    {
        try
        {
            using var stream = File.OpenRead(file);
            var metadata = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult().CustomMetadata;
            return new Marks(metadata[LayoutMark], metadata[ContentMark]);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Whatever is wrong with it, the ledger can make it again.
            return null;
        }
    }

    private Source ReadSource() => new(new StudyResults(_ledger), _ledger.Extent.Tallies());

    private void Renew(Source source, CancellationToken cancellation)
    {
        _shape = null;
        var marks = ExistingFiles().ToDictionary(file => file, ReadMarks);
        foreach (var part in _parts)
        {
            part.Layout = LayoutOf(part.Scenarios, source.Results);
            part.Published = CurrentContent(part, marks);
        }

        var current = _parts.Where(part => part.Published is not null).SelectMany(Files);
        var stale = marks.Keys.Except(current).Except(Files(_parts[0]));

        // The first part is written even if it is empty, so that every table has a file.
        var due = _parts.Where(part => part.Published is null && (part == _parts[0] || Stored(part, source.Tallies) > 0));
        Replace([.. due], [.. stale], source, cancellation);
        _shape = Key.Of(ShapeOf(source.Results)).ToString();
    }

    private IEnumerable<string> ExistingFiles() =>
        Table.All.Select(_folder.TableFolder).Where(Directory.Exists)
            .SelectMany(table => Directory.GetFiles(table, "part-???.parquet"));

    /// <summary>The content mark of a part's files, if they all agree and were made from this form of the study.</summary>
    private string? CurrentContent(Part part, Dictionary<string, Marks?> marks)
    {
        var own = Files(part).Select(marks.GetValueOrDefault).Distinct().ToList();
        return own is [{ } mark] && mark.Layout == part.Layout ? mark.Content : null;
    }

    private bool IsComplete(Part part, Dictionary<Cell, Tally> tallies)
    {
        var replications = part.Scenarios.Sum(scenario => (long)_ledger.Extent.Replications(scenario));
        return Stored(part, tallies) == replications * _layout.Methods.Count;
    }

    private bool HasChanged(Part part, Dictionary<Cell, Tally> tallies) =>
        part.Published is null ? Stored(part, tallies) > 0 : part.Published != ContentOf(part, tallies);

    // A part that a reader holds must not keep the others back.
    private void ReplaceEach(IEnumerable<Part> parts, Source source, CancellationToken cancellation)
    {
        HeldFileException? refusal = null;
        foreach (var part in parts)
        {
            try
            {
                Replace([part], stale: [], source, cancellation);
            }
            catch (HeldFileException held)
            {
                refusal ??= held;
            }
        }

        if (refusal is not null)
        {
            throw refusal;
        }
    }

    private void Replace(List<Part> parts, List<string> stale, Source source, CancellationToken cancellation)
    {
        var pending = new List<PendingFile>();
        try
        {
            parts.ForEach(part => Write(part, source, pending, cancellation));
            stale.ForEach(HeldFiles.Delete);
            pending.ForEach(file => file.Publish());
            parts.ForEach(part => part.Published = ContentOf(part, source.Tallies));
        }
        finally
        {
            pending.ForEach(file => file.Dispose());
        }
    }

    private IEnumerable<string> Files(Part part) =>
        Table.All.Select(table => Path.Combine(_folder.TableFolder(table), part.FileName));

    private IEnumerable<Tally> Tallies(Part part, Dictionary<Cell, Tally> tallies) =>
        part.Scenarios.SelectMany(scenario => _layout.Cells(scenario)).Select(tallies.GetValueOrDefault);

    private long Stored(Part part, Dictionary<Cell, Tally> tallies) => Tallies(part, tallies).Sum(tally => (long)tally.Stored);

    private string ContentOf(Part part, Dictionary<Cell, Tally> tallies)
    {
        var own = Tallies(part, tallies);
        var content = $"{Stored(part, tallies)}/{own.Sum(tally => tally.Edits)}";
        if (!_layout.SizesVary)
        {
            return content;
        }

        var sizes = Key.Of(own.Select(tally => $"{tally.Stored}"));
        return $"{content}/{sizes}";
    }

    private string LayoutOf(int[] scenarios, StudyResults results)
    {
        var factors = _layout.Factors.Select(factor => $"{factor.Name} {factor.Type}");
        var methods = ShapeOf(results);
        var labels = scenarios.Select(scenario => $"{_layout.Scenarios[scenario].Key} {_layout.Label(scenario)}");
        return Key.Of(factors.Concat(methods).Concat(labels)).ToString();
    }

    private void Write(Part part, Source source, List<PendingFile> pending, CancellationToken cancellation)
    {
        var content = ContentOf(part, source.Tallies);
        var marks = new Dictionary<string, string> { [LayoutMark] = part.Layout, [ContentMark] = content };
        var first = pending.Count;
        pending.AddRange(Files(part).Select(file => new PendingFile(_folder, file)));
        var files = pending[first..];
        var writers = Table.All
            .Zip(files, (table, file) => new ParquetRowWriter(file.Stream, table.Columns(source.Results), marks))
            .ToList();
        try
        {
            Table.Write(source.Results, part.Scenarios, [.. Table.All.Zip<Table, RowWriter>(writers)], cancellation);
            writers.ForEach(writer => writer.Finish());
        }
        finally
        {
            writers.ForEach(writer => writer.Dispose());
        }

        files.ForEach(file => file.Close());
    }

    /// <summary>The ledger at one instant.</summary>
    private sealed record Source(StudyResults Results, Dictionary<Cell, Tally> Tallies);

    private sealed record Marks(string Layout, string Content);

    private sealed class Part(string fileName, int[] scenarios)
    {
        public string FileName => fileName;

        public int[] Scenarios => scenarios;

        /// <summary>Marks its scenarios, methods and columns.</summary>
        public string Layout { get; set; } = "";

        /// <summary>The content mark of its files; null if it has none that are current.</summary>
        public string? Published { get; set; }
    }
}
