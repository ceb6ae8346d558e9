using System.Buffers.Binary;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>The tables of the SQLite ledger.</summary>
internal static class LedgerSchema
{
    private const string Version1 = """
        CREATE TABLE study (id INTEGER PRIMARY KEY CHECK (id = 1), description TEXT NOT NULL, scenarios BLOB NOT NULL);
        CREATE TABLE machines (
            id INTEGER PRIMARY KEY, name TEXT NOT NULL, build TEXT NOT NULL, processor TEXT NOT NULL, system TEXT NOT NULL,
            UNIQUE (name, build, processor, system));
        -- The counts change in the same transaction as the fits, so progress needs no scan.
        CREATE TABLE cells (
            id INTEGER PRIMARY KEY, scenario BLOB NOT NULL, method BLOB NOT NULL,
            stored INTEGER NOT NULL DEFAULT 0, failed INTEGER NOT NULL DEFAULT 0, timed_out INTEGER NOT NULL DEFAULT 0,
            highest INTEGER NOT NULL DEFAULT 0, revision INTEGER NOT NULL DEFAULT 0,
            UNIQUE (scenario, method));
        -- id is cell * 2^32 + replication. status is 0 ok, 1 failed, 2 timeout.
        CREATE TABLE fits (id INTEGER PRIMARY KEY, status INTEGER NOT NULL, machine INTEGER NOT NULL, result BLOB NOT NULL);
        CREATE TABLE folds (
            key BLOB PRIMARY KEY, status INTEGER NOT NULL, seconds REAL NOT NULL, score REAL, message TEXT) WITHOUT ROWID;
        CREATE TABLE checkpoints (key BLOB PRIMARY KEY, build TEXT NOT NULL, seconds REAL NOT NULL, state BLOB NOT NULL);
        """;

    private const string Version2 = """
        -- A set for each cell. kind is a NoteKind. Texts are UTF-8 bytes, because text is read only up to a character 0.
        CREATE TABLE notes (
            kind INTEGER, cell INTEGER, name BLOB, text BLOB, PRIMARY KEY (kind, cell, name, text)) WITHOUT ROWID;
        -- id is that of the fit.
        CREATE TABLE saved (id INTEGER PRIMARY KEY, extension TEXT NOT NULL, content BLOB NOT NULL);
        """;

    private const string Version3 = """
        -- date is in seconds since 1970, and changes is a list in JSON.
        CREATE TABLE revisions (
            number INTEGER PRIMARY KEY, date INTEGER, changes TEXT NOT NULL, description TEXT NOT NULL, scenarios BLOB NOT NULL);
        INSERT INTO revisions SELECT 1, NULL, '[]', description, scenarios FROM study;
        DROP TABLE study;

        -- Before a run removes fits from a cell, the revisions so far get a copy of it. Only the open-ended cell ever changes.
        ALTER TABLE cells RENAME TO former_cells;
        CREATE TABLE cells (
            id INTEGER PRIMARY KEY, scenario BLOB NOT NULL, method BLOB NOT NULL,
            stored INTEGER NOT NULL DEFAULT 0, failed INTEGER NOT NULL DEFAULT 0, timed_out INTEGER NOT NULL DEFAULT 0,
            highest INTEGER NOT NULL DEFAULT 0, edits INTEGER NOT NULL DEFAULT 0,
            first_revision INTEGER NOT NULL DEFAULT 1, last_revision INTEGER NOT NULL DEFAULT 2147483647,
            UNIQUE (scenario, method, last_revision));
        INSERT INTO cells (id, scenario, method, stored, failed, timed_out, highest, edits) SELECT * FROM former_cells;
        DROP TABLE former_cells;
        """;

    private const int ScenarioSize = sizeof(int) + Key.Size;

    /// <summary>Step N takes a ledger from format version N - 1 to N. Append only.</summary>
    public static IReadOnlyList<string> Steps { get; } = [Version1, Version2, Version3];

    /// <summary>A list for SQL. The key of the notes starts with their kind, so a search by cell must name every kind.</summary>
    public static string NoteKinds { get; } = string.Join(", ", Enum.GetValues<NoteKind>().Select(kind => (int)kind));

    /// <summary>The table of revisions. Only a writer migrates a ledger, so readers see an older one through this.</summary>
    public static string Revisions(long format) => format >= FolderFormat.WithRevisions
        ? "revisions"
        : "(SELECT 1 AS number, NULL AS date, '[]' AS changes, description, scenarios FROM study)";

    /// <summary>The cells that one revision sees.</summary>
    public static string Cells(long format, int revision) => format >= FolderFormat.WithRevisions
        ? $"(SELECT * FROM cells WHERE {revision} BETWEEN first_revision AND last_revision)"
        : "(SELECT *, revision AS edits FROM cells)";

    public static long FitId(long cell, int replication) => (cell << 32) + replication;

    public static int Replication(long fitId) => (int)(fitId & uint.MaxValue);

    public static byte[] Pack(IReadOnlyList<ScenarioEntry> scenarios)
    {
        var bytes = new byte[scenarios.Count * ScenarioSize];
        foreach (var (index, scenario) in scenarios.Index())
        {
            BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(index * ScenarioSize), scenario.Position);
            scenario.Key.Write(bytes.AsSpan((index * ScenarioSize) + sizeof(int)));
        }

        return bytes;
    }

    public static ScenarioEntry[] Unpack(byte[] bytes) =>
    [
        .. bytes.Chunk(ScenarioSize)
            .Select(entry => new ScenarioEntry(BinaryPrimitives.ReadInt32BigEndian(entry), Key.Read(entry.AsSpan(sizeof(int))))),
    ];
}
