using System.Text;
using System.Text.Json;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Cluster;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;

namespace SimGrid.Storage.Folders;

/// <summary>The one process that may change a results folder.</summary>
public sealed class FolderWriter : IDisposable
{
    private readonly FileStream _lock;

    private FolderWriter(ResultsFolder folder, FileStream held)
    {
        Folder = folder;
        _lock = held;
        foreach (var leftover in Directory.GetFiles(folder.Scratch).Append(folder.ProgressFile))
        {
            File.Delete(leftover);
        }

        Ledger = new LedgerWriter(folder.LedgerFile);
    }

    internal ResultsFolder Folder { get; }

    internal LedgerWriter Ledger { get; }

    /// <param name="owner">The name that a study already in the folder must have; null for any.</param>
    public static FolderWriter Lock(ResultsFolder folder, string? owner = null)
    {
        if (File.Exists(folder.Location))
        {
            throw new InputException(new Place(folder.Location), "this is a file, so it cannot be the results folder");
        }

        // Refuses what is not ours before anything is created in it.
        using (var ledger = folder.TryOpen())
        {
            folder.CheckOwner(ledger?.Study, owner);
        }

        Directory.CreateDirectory(folder.Scratch);
        var held = FolderLock.TryTake(folder.LockFile) ?? throw new StorageException(
            $"{folder.Location}: the folder is in use by another run. Follow that one with 'simgrid status', "
            + "or use another --out");
        try
        {
            return new FolderWriter(folder, held);
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Makes this the folder's study. Its files are copied first, so that a stored study can always be resumed.
    /// </summary>
    /// <param name="forget">Fits to compute again, which go in the same transaction.</param>
    public void Adopt(StoredStudy study, IEnumerable<InputFile> inputs, IReadOnlyCollection<StaleFits> forget)
    {
        foreach (var input in inputs)
        {
            var copy = Path.Combine(Folder.InputFolder, input.Sha256);
            if (!File.Exists(copy) || !File.ReadAllBytes(copy).AsSpan().SequenceEqual(input.Content))
            {
                PendingFile.Write(Folder, copy, input.Content);
            }
        }

        Ledger.Store(study, forget);
    }

    public void WriteManifest(LedgerReader ledger)
    {
        var study = ledger.Study;
        var layout = study.Layout;
        var manifest = new Manifest(
            FolderFormat.Version, layout.Name, Machine.ThisBuild, study.Resolved, study.Inputs, layout.DataSettings,
            layout.Factors, layout.Methods, ledger.Machines(), StoredVersions.ByName(new StudyResults(ledger)));
        var json = JsonSerializer.SerializeToUtf8Bytes(manifest, FolderJson.Default.Manifest);
        PendingFile.Write(Folder, Folder.ManifestFile, json);
    }

    public void WriteProgress(LiveProgress progress)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(progress, FolderJson.Default.LiveProgress);
        PendingFile.Write(Folder, Folder.ProgressFile, json, durable: false);
    }

    /// <summary>Notes the cluster that has results still to be pulled, or with null that none has.</summary>
    internal void WriteCluster(ClusterAddress? cluster)
    {
        File.Delete(Folder.ClusterFile);
        if (cluster is not null)
        {
            PendingFile.Write(Folder, Folder.ClusterFile, Encoding.UTF8.GetBytes(cluster.ToString()));
        }
    }

    public void Dispose()
    {
        Ledger.Dispose();
        _lock.Dispose();
    }
}
