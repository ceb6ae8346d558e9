using SimGrid.Inputs.Messages;

namespace SimGrid.Storage.Folders;

/// <summary>The version of everything in a results folder. The manifest and the ledger both carry it.</summary>
internal static class FolderFormat
{
    public const int Version = 3;

    /// <summary>The first that holds notes and saved objects.</summary>
    public const int WithNotes = 2;

    /// <summary>The first that keeps each form of its study.</summary>
    public const int WithRevisions = 3;

    public static void Check(long version, string file)
    {
        if (version > Version)
        {
            throw new InputException(
                new Place(file),
                $"a newer SimGrid wrote this in format version {version}, and this one reads up to {Version}; upgrade SimGrid");
        }
    }
}
