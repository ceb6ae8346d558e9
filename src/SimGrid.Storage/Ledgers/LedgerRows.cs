using System.Data.Common;
using System.Text;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>Reads the values that SQLite and PostgreSQL hold alike. One of several columns is found by its first.</summary>
internal static class LedgerRows
{
    public static byte[] BytesAt(this DbDataReader row, int column) => row.GetFieldValue<byte[]>(column);

    public static Key KeyAt(this DbDataReader row, int column) => Key.Read(row.BytesAt(column));

    public static Cell CellAt(this DbDataReader row, int first) => new(row.KeyAt(first), row.KeyAt(first + 1));

    public static Tally TallyAt(this DbDataReader row, int first) =>
        new(row.GetInt32(first), row.GetInt32(first + 1), row.GetInt32(first + 2), row.GetInt64(first + 3));

    public static CellNote Note(DbDataReader row) =>
        new((NoteKind)row.GetInt32(0), Encoding.UTF8.GetString(row.BytesAt(1)), Encoding.UTF8.GetString(row.BytesAt(2)));

    public static NotedCell NotedCell(DbDataReader row) => new(row.CellAt(3), Note(row));

    public static Checkpoint Checkpoint(DbDataReader row) => new(row.GetString(0), row.GetDouble(1), row.BytesAt(2));

    public static StoredStudy Study(DbDataReader row) => StoredStudy.Unpack(row.GetString(0), row.BytesAt(1));
}
