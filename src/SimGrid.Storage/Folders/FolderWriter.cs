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
    private readonly FolderClaim _claim;

    private FolderWriter(ResultsFolder folder, FileStream held, FolderClaim claim)
    {
        Folder = folder;
        _lock = held;
        _claim = claim;
        foreach (var leftover in Directory.GetFiles(folder.Scratch).Append(folder.ProgressFile))
        {
            HeldFiles.Discard(leftover);
        }

        if (claim.FollowsStranger)
        {
            new LedgerFiles(folder.LedgerFile).ReplaceByCopy(folder.Scratch);
        }

        Ledger = new LedgerWriter(folder.LedgerFile, claim.Confirm);
        folder.Claim = claim;
    }

    internal ResultsFolder Folder { get; }

    internal LedgerWriter Ledger { get; }

    /// <param name="owner">The name that a study already in the folder must have; null for any.</param>
    /// <param name="note">Told if it has to wait for a run on another host.</param>
    public static FolderWriter Lock(ResultsFolder folder, string? owner = null, Action<string>? note = null)
    {
        if (File.Exists(folder.Location))
        {
            throw new InputException(new Place(folder.Location), "this is a file, so it cannot be the results folder");
        }

        // Refuses what is not ours before anything is created in it. A marked folder is ours, and reading it now takes a copy.
        var wasMarked = folder.IsMarked;
        if (!wasMarked)
        {
            CheckOwner(folder, owner);
        }

        Directory.CreateDirectory(folder.Scratch);
        var held = FolderLock.TryTake(folder.LockFile) ?? throw FolderClaim.InUse(folder);
        FolderClaim? claim = null;
        FolderWriter? writer = null;
        try
        {
            claim = new FolderClaim(folder, message => note?.Invoke(message));
            writer = new FolderWriter(folder, held, claim);
            if (wasMarked)
            {
                CheckOwner(folder, owner);
            }

            return writer;
        }
        catch
        {
            (writer ?? (IDisposable?)claim)?.Dispose();
            held.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Makes this the folder's latest revision. Its files are copied first, so that a stored study can always be resumed.
    /// </summary>
    /// <param name="changes">Has the fits to compute again, which go in the same transaction; null if none are.</param>
    public void Adopt(StoredStudy study, IEnumerable<InputFile> inputs, StudyChanges? changes = null)
    {
        foreach (var input in inputs)
        {
            WriteIfChanged(Path.Combine(Folder.InputFolder, input.Sha256), input.Content);
        }

        Ledger.Store(study, changes?.Forget ?? [], changes?.WhyForget ?? []);
    }

    /// <summary>Copies the study file and the scripts that a session wrote into the folder, for people to read.</summary>
    public void WriteSessionStudy(string source)
    {
        var names = Directory.GetFiles(source, "*", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(source, file)).ToList();
        var target = Directory.CreateDirectory(Folder.SessionStudy).FullName;
        string[] written = ["data-generator.*", "own-summary.*", "method-*", "values/*.rds"];
        var earlier = written.Where(pattern => Directory.Exists(Path.Combine(target, Path.GetDirectoryName(pattern)!)))
            .SelectMany(pattern => Directory.GetFiles(target, pattern));
        foreach (var file in earlier.Where(file => !names.Contains(Path.GetRelativePath(target, file))))
        {
            HeldFiles.Discard(file);
        }

        names.ForEach(name => WriteIfChanged(Path.Combine(target, name), File.ReadAllBytes(Path.Combine(source, name))));
    }

    public void WriteMeasures(int revision, StoredMeasures measures) =>
        WriteIfChanged(Folder.MeasuresFile(revision), measures.Pack());

    public void WriteManifest(LedgerReader ledger)
    {
        var study = ledger.Study;
        var layout = study.Layout;
        var manifest = new Manifest(
            FolderFormat.Version, layout.Name, ledger.Revision, ledger.RevisionId, Machine.ThisBuild, study.Resolved,
            study.Inputs, layout.DataSettings, layout.Factors, layout.Methods, ledger.Machines(),
            StoredVersions.ByName(new StudyResults(ledger)));
        WriteIfChanged(Folder.ManifestFile, JsonSerializer.SerializeToUtf8Bytes(manifest, FolderJson.Default.Manifest));
    }

    public void WriteProgress(LiveProgress progress)
    {
        _claim.Confirm();
        var json = JsonSerializer.SerializeToUtf8Bytes(progress, FolderJson.Default.LiveProgress);
        PendingFile.WriteInPassing(Folder, Folder.ProgressFile, json);
    }

    /// <summary>Notes the cluster that has results still to be pulled, or with null that none has.</summary>
    internal void WriteCluster(ClusterAddress? cluster)
    {
        HeldFiles.Delete(Folder.ClusterFile);
        if (cluster is not null)
        {
            PendingFile.Write(Folder, Folder.ClusterFile, Encoding.UTF8.GetBytes(cluster.ToString()));
        }
    }

    public void Dispose()
    {
        Ledger.Dispose();
        Folder.Claim = null;
        _claim.Dispose();
        _lock.Dispose();
    }

    private static void CheckOwner(ResultsFolder folder, string? owner)
    {
        using var ledger = folder.TryOpen();
        folder.CheckOwner(ledger?.Study, owner);
    }

    private void WriteIfChanged(string file, byte[] content)
    {
        if (!File.Exists(file) || !HeldFiles.Read(file).AsSpan().SequenceEqual(content))
        {
            PendingFile.Write(Folder, file, content);
        }
    }
}
