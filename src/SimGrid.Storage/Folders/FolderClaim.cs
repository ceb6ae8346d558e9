using System.Diagnostics;
using System.Text.Json;

namespace SimGrid.Storage.Folders;

/// <summary>
/// This process's claim to a folder, which other hosts can see: a <see cref="WriterMark"/> whose time is renewed while it lives.
/// </summary>
internal sealed class FolderClaim : IDisposable
{
    private static readonly TimeSpan BeatEvery = TimeSpan.FromSeconds(1);

    // A writer is taken for dead when it has been watched for this long without a beat.
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(15);

    // No two hosts' clocks are this far apart, so an older beat needs no watching.
    private static readonly TimeSpan LongAgo = TimeSpan.FromMinutes(10);

    private readonly ResultsFolder _folder;
    private readonly WriterMark _mark = WriterMark.OfThisProcess();
    private readonly ManualResetEventSlim _released = new();
    private readonly Thread _heart;

    /// <summary>The caller has the folder's lock.</summary>
    /// <param name="note">Told if there is a wait.</param>
    /// <exception cref="StorageException">Another process is writing the folder.</exception>
    public FolderClaim(ResultsFolder folder, Action<string> note)
    {
        _folder = folder;
        if (WriterMark.Read(folder.WriterFile) is var (former, beat))
        {
            FollowsStranger = !former.IsKnownDead;
            if (FollowsStranger && IsAlive(former, beat, note))
            {
                throw InUse(folder);
            }

            HeldFiles.Delete(folder.WriterFile);
        }

        Stake();
        _heart = new Thread(Beat) { IsBackground = true, Name = "claim" };
        _heart.Start();
    }

    /// <summary>The writer before this one fell silent. It may be only frozen, and wake with the ledger open.</summary>
    public bool FollowsStranger { get; }

    private bool IsOurs => WriterMark.Read(_folder.WriterFile)?.Mark.Token == _mark.Token;

    public static StorageException InUse(ResultsFolder folder)
    {
        var host = WriterMark.Read(folder.WriterFile)?.Mark is { IsOfThisHost: false } mark ? $" on {mark.Host}" : "";
        return new StorageException(
            $"{folder.Location}: the folder is in use by another run{host}. Follow that one with 'simgrid status', "
            + "or use another --out");
    }

    /// <summary>The writer that was heard from lately, whose lock this process need not see; null if there is none.</summary>
    public static WriterMark? Recent(ResultsFolder folder) =>
        WriterMark.Read(folder.WriterFile) is var (mark, beat) && !mark.IsKnownDead && DateTime.UtcNow - beat < 2 * Silence
            ? mark
            : null;

    /// <exception cref="StorageException">The folder has gone to another writer.</exception>
    public void Confirm()
    {
        WriterMark? now;
        try
        {
            now = WriterMark.Read(_folder.WriterFile)?.Mark;
        }
        catch (HeldFileException)
        {
            // No other writer can replace a mark that a virus scanner holds.
            return;
        }

        if (now?.Token != _mark.Token)
        {
            var cause = now is null ? "it has been moved, or run by another process" : $"a run on {now.Host} took it over";
            throw new StorageException($"{_folder.Location}: this run has lost the folder, because {cause}");
        }
    }

    public void Dispose()
    {
        _released.Set();
        _heart.Join();
        _released.Dispose();
        IfOurs(() => HeldFiles.Discard(_folder.WriterFile));
    }

    private bool IsAlive(WriterMark former, DateTime beat, Action<string> note)
    {
        if (DateTime.UtcNow - beat > LongAgo)
        {
            return false;
        }

        var watched = Stopwatch.StartNew();
        var hasSaid = false;
        while (watched.Elapsed < Silence && WriterMark.Read(_folder.WriterFile) is { } now)
        {
            if (now != (former, beat))
            {
                return true;
            }

            if (!hasSaid && watched.Elapsed > 3 * BeatEvery)
            {
                note($"A run on {former.Host} had this folder. Waiting {Silence.TotalSeconds} s to be sure that it has ended.");
                hasSaid = true;
            }

            Thread.Sleep(BeatEvery / 5);
        }

        return false;
    }

    // Of two hosts that create the file at once, only one succeeds, on NFS too.
    private void Stake()
    {
        FileStream file;
        try
        {
            file = new FileStream(_folder.WriterFile, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (IOException) when (File.Exists(_folder.WriterFile))
        {
            throw InUse(_folder);
        }

        try
        {
            using (file)
            {
                file.Write(JsonSerializer.SerializeToUtf8Bytes(_mark, FolderJson.Default.WriterMark));
            }
        }
        catch (IOException)
        {
            // On a full disk it is empty, and would hold the next run up.
            HeldFiles.Discard(_folder.WriterFile);
            throw;
        }
    }

    private void Beat()
    {
        while (!_released.Wait(BeatEvery))
        {
            IfOurs(() => File.SetLastWriteTimeUtc(_folder.WriterFile, DateTime.UtcNow));
        }
    }

    private void IfOurs(Action change)
    {
        try
        {
            if (IsOurs)
            {
                change();
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A fault that lasts stops the next commit, which reports it.
        }
    }
}
