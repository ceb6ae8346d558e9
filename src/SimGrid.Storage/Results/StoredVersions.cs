using SimGrid.Studies.Fitting;

namespace SimGrid.Storage.Results;

/// <summary>The interpreters and packages that the fits of studies ran under.</summary>
public static class StoredVersions
{
    /// <summary>Each one's versions, in order of name. Two or more make the fits a mixture.</summary>
    public static SortedDictionary<string, string[]> ByName(params IEnumerable<StudyResults> folders)
    {
        var notes = folders.SelectMany(results => results.Notes(NoteKind.Version));
        var versions = notes.GroupBy(noted => noted.Note.Name, noted => noted.Note.Text)
            .ToDictionary(named => named.Key, named => named.Distinct().Order(StringComparer.Ordinal).ToArray());
        return new(versions, StringComparer.Ordinal);
    }
}
