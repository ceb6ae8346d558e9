using System.Text.Json;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Tables;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Folders;

/// <summary>The files of a results folder, and reading them. Any number of processes may read while one runs.</summary>
public sealed class ResultsFolder(string path)
{
    public string Location => path;

    internal string LedgerFile => Path.Combine(path, "ledger.sqlite");

    internal string ManifestFile => Path.Combine(path, "manifest.json");

    internal string InputFolder => Path.Combine(path, "inputs");

    internal string Scratch => Path.Combine(path, ".simgrid", "scratch");

    internal string LockFile => Path.Combine(path, ".simgrid", "lock");

    internal string ProgressFile => Path.Combine(path, ".simgrid", "progress.json");

    internal string ClusterFile => Path.Combine(path, ".simgrid", "cluster");

    /// <summary>The cluster that the study was left running on, without a password; null if there is none.</summary>
    public string? Cluster => File.Exists(ClusterFile) ? File.ReadAllText(ClusterFile) : null;

    /// <summary>Opens the ledger of a folder that must hold a study.</summary>
    public LedgerReader Open() => TryOpen() ?? throw new InputException(
        new Place(path),
        File.Exists(path) ? "this is a file; give the results folder, which is results/<name> unless the run had --out"
        : Directory.Exists(path) ? "this folder holds no SimGrid results; start the study with 'simgrid run'"
        : "there is no such folder");

    /// <summary>Opens the ledger; null if no study has been stored here and nothing stands in the way of one.</summary>
    public LedgerReader? TryOpen()
    {
        var ours = HasOurManifest();
        if (File.Exists(LedgerFile) && LedgerReader.TryOpen(LedgerFile) is { } ledger)
        {
            return ledger;
        }

        // A first run may have stored its study, and then these files, since the ledger was tried.
        var inTheWay = File.Exists(ManifestFile)
            || Table.All.Select(TableFolder)
                .Any(folder => Directory.Exists(folder) && Directory.EnumerateFiles(folder, "*.parquet").Any());
        return !inTheWay ? null
            : File.Exists(LedgerFile) && LedgerReader.TryOpen(LedgerFile) is { } late ? late
            : throw new InputException(new Place(path), ours
                ? "the folder's ledger.sqlite is missing or empty; restore it, or use another folder"
                : "the folder holds a manifest or tables that SimGrid did not write; use another folder");
    }

    /// <summary>Plans the folder's study again, from the folder alone.</summary>
    public Plan Restore(StoredStudy study, Catalog catalog)
    {
        var plan = StudyFile.Restore(
            study.Resolved, new Place(ManifestFile), catalog,
            InputSource.Files(name => Path.Combine(InputFolder, study.Inputs[name])));
        return plan.Inputs.FirstOrDefault(file => file.Sha256 != study.Inputs[file.Name]) is { } changed
            ? throw new StorageException(
                $"{path}: its copy of {changed.Name} has been altered; run the study file again to renew it")
            : plan;
    }

    /// <summary>Refuses a study other than the one that the folder holds.</summary>
    public void CheckOwner(StoredStudy? stored, string? name)
    {
        if (stored is not null && name is not null && stored.Layout.Name != name)
        {
            throw new InputException(
                new Place(path),
                $"this folder holds another study, {Wording.Quote(stored.Layout.Name)}. Give "
                + $"{Wording.Quote(name)} its own folder "
                + "with --out, or add --rename if it is the same study under a new name");
        }
    }

    /// <summary>The progress of the run that is using the folder; null if there is none.</summary>
    public LiveProgress? Live()
    {
        if (!FolderLock.IsHeld(LockFile))
        {
            return null;
        }

        try
        {
            return JsonSerializer.Deserialize(File.ReadAllBytes(ProgressFile), FolderJson.Default.LiveProgress);
        }
        catch (Exception error) when (error is IOException or JsonException)
        {
            return new LiveProgress(0, null);
        }
    }

    public byte[] ReadInput(StoredStudy study, string name) => File.ReadAllBytes(Path.Combine(InputFolder, study.Inputs[name]));

    internal string TableFolder(Table table) => Path.Combine(path, table.Name);

    private bool HasOurManifest()
    {
        try
        {
            if (!File.Exists(ManifestFile)
                || JsonElement.Parse(File.ReadAllBytes(ManifestFile)) is not { ValueKind: JsonValueKind.Object } manifest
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
