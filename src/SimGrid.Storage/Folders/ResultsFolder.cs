using System.Text;
using System.Text.Json;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Tables;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Summarising;

namespace SimGrid.Storage.Folders;

/// <summary>The files of a results folder, and reading them. Any number of processes may read while one runs.</summary>
public sealed class ResultsFolder(string path)
{
    public string Location => path;

    /// <summary>Where a head writes its ticket, unless it is told of another place.</summary>
    public string TicketFile => Path.Combine(path, ".simgrid", "ticket");

    /// <summary>Holds the study file and the scripts that an R or Python session last wrote.</summary>
    public string SessionStudy => Path.Combine(path, "study");

    internal string LedgerFile => Path.Combine(path, "ledger.sqlite");

    internal string ManifestFile => Path.Combine(path, "manifest.json");

    internal string InputFolder => Path.Combine(path, "inputs");

    internal string Scratch => Path.Combine(path, ".simgrid", "scratch");

    internal string LockFile => Path.Combine(path, ".simgrid", "lock");

    internal string WriterFile => Path.Combine(path, ".simgrid", "writer.json");

    internal string ProgressFile => Path.Combine(path, ".simgrid", "progress.json");

    internal string ClusterFile => Path.Combine(path, ".simgrid", "cluster");

    /// <summary>The cluster that the study was left running on, without a password; null if there is none.</summary>
    public string? Cluster => File.Exists(ClusterFile) ? Encoding.UTF8.GetString(HeldFiles.Read(ClusterFile)) : null;

    /// <summary>The other host on which a run is writing the folder; null if there is none.</summary>
    public string? OtherHost => FolderClaim.Recent(this) is { IsOfThisHost: false } writer ? writer.Host : null;

    /// <summary>A run is writing the folder, or was killed while it did.</summary>
    public bool IsMarked => File.Exists(WriterFile);

    /// <summary>Set while this process writes the folder.</summary>
    internal FolderClaim? Claim { get; set; }

    private bool IsWrittenHere =>
        Claim is not null || (FolderLock.IsHeld(LockFile) && FolderClaim.Recent(this) is { IsOfThisHost: true });

    /// <summary>Opens the ledger of a folder that must hold a study.</summary>
    /// <param name="revision">Null for the latest.</param>
    public LedgerReader Open(int? revision = null)
    {
        var ledger = TryOpen(revision) ?? throw new InputException(new Place(path), WhyNoResults());
        if (revision is null || ledger.Revision == revision)
        {
            return ledger;
        }

        ledger.Dispose();
        var held = Wording.Count(ledger.LatestRevision, "revision");
        throw new InputException(new Place(path), $"there is no revision {revision}; the folder has {held}");
    }

    /// <summary>Opens the ledger; null if no study has been stored here and nothing stands in the way of one.</summary>
    public LedgerReader? TryOpen(int? revision = null)
    {
        var ours = HasOurManifest();
        if (TryOpenLedger(revision) is { } ledger)
        {
            return ledger;
        }

        if (!File.Exists(ManifestFile) && !HasTables())
        {
            return null;
        }

        // A first run may have stored its study, and then these files, since the ledger was tried.
        if (TryOpenLedger(revision) is { } late)
        {
            return late;
        }

        var problem = ours
            ? "the folder's ledger.sqlite is missing or empty; restore it, or use another folder"
            : "the folder holds a manifest or tables that SimGrid did not write; use another folder";
        throw new InputException(new Place(path), problem);
    }

    /// <summary>Plans the folder's study again, from the folder alone.</summary>
    public Plan Restore(StoredStudy study, Catalog catalog)
    {
        var copies = InputSource.Files(name => CopyOf(study, name));
        var plan = StudyFile.Restore(study.Resolved, new Place(ManifestFile), catalog, copies, study.Home ?? study.SummaryHome);
        var changed = plan.Inputs.FirstOrDefault(file => file.Sha256 != study.Inputs[file.Name]);
        return changed is null ? plan : throw Altered(changed.Name);
    }

    /// <summary>The folder's study, for a summary's script.</summary>
    /// <param name="home">Where interpreters start if the study itself has no script.</param>
    public SummarisedStudy ForSummaries(StoredStudy study, Catalog catalog, StudyHome? home)
    {
        var copies = InputSource.Files(name => CopyOf(study, name));
        var source = copies with { Read = Unaltered };
        var start = study.Home ?? study.SummaryHome ?? home;
        return StudyFile.ForSummaries(study.Resolved, new Place(ManifestFile), catalog, source, start, study.FormatVersion < 3);

        byte[] Unaltered(string name, Place place)
        {
            var copy = new InputFile(name, copies.Read(name, place));
            return copy.Sha256 == study.Inputs[name] ? copy.Content : throw Altered(name);
        }
    }

    /// <summary>Refuses a study other than the one that the folder holds.</summary>
    public void CheckOwner(StoredStudy? stored, string? name)
    {
        if (stored is not null && name is not null && stored.Layout.Name != name)
        {
            throw new InputException(
                new Place(path),
                $"this folder holds another study, {Wording.Quote(stored.Layout.Name)}. "
                + $"Give {Wording.Quote(name)} its own folder with --out, "
                + "or add --rename if it is the same study under a new name");
        }
    }

    /// <summary>The progress of the run that is using the folder; null if there is none.</summary>
    public LiveProgress? Live()
    {
        if (!FolderLock.IsHeld(LockFile) && FolderClaim.Recent(this) is null)
        {
            return null;
        }

        try
        {
            return JsonSerializer.Deserialize(HeldFiles.Read(ProgressFile), FolderJson.Default.LiveProgress);
        }
        catch (Exception error) when (error is IOException or JsonException)
        {
            return LiveProgress.Unknown;
        }
    }

    public byte[] ReadInput(StoredStudy study, string name) => HeldFiles.Read(CopyOf(study, name));

    internal string MeasuresFile(int revision) => Path.Combine(path, "measures", $"{revision}.json");

    internal string TableFolder(Table table) => Path.Combine(path, table.Name);

    private string CopyOf(StoredStudy study, string inputName) => Path.Combine(InputFolder, study.Inputs[inputName]);

    private StorageException Altered(string name) =>
        new($"{path}: its copy of {name} has been altered; run the study file again to renew it");

    private LedgerReader? TryOpenLedger(int? revision)
    {
        try
        {
            return File.Exists(LedgerFile) ? LedgerReader.TryOpen(LedgerFile, IsWrittenHere, revision) : null;
        }
        catch (OvertakenException)
        {
            return TryOpenLedger(revision);
        }
    }

    private bool HasTables() =>
        Table.All.Select(TableFolder).Where(Directory.Exists).Any(folder => Directory.EnumerateFiles(folder, "*.parquet").Any());

    private string WhyNoResults()
    {
        if (File.Exists(path))
        {
            return "this is a file; give the results folder, which is results/<name> unless the run had --out";
        }

        return Directory.Exists(path)
            ? "this folder holds no SimGrid results; start the study with 'simgrid run'"
            : "there is no such folder";
    }

    private bool HasOurManifest()
    {
        if (!File.Exists(ManifestFile))
        {
            return false;
        }

        try
        {
            var manifest = JsonElement.Parse(HeldFiles.Read(ManifestFile));
            if (manifest.ValueKind != JsonValueKind.Object
                || !manifest.TryGetProperty("format_version", out var stamp)
                || stamp.ValueKind != JsonValueKind.Number
                || !stamp.TryGetInt64(out var version))
            {
                return false;
            }

            FolderFormat.Check(version, ManifestFile);
            return true;
        }
        catch (JsonException)
        {
            // The ledger carries the version too, and the next run writes the manifest afresh.
            return false;
        }
    }
}
