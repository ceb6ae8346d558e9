using System.Globalization;
using System.Text;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Tables;

/// <summary>A column of trimmed text, held as one run of UTF-8 so that millions of cells are not millions of strings.</summary>
internal sealed class Cells
{
    private readonly List<int> _ends = [];
    private byte[] _bytes = new byte[64];

    public int Count => _ends.Count;

    public ReadOnlySpan<byte> this[int row] => _bytes.AsSpan()[Start(row).._ends[row]];

    /// <summary>In plain spelling, without surrounding space or the ="..." that keeps leading zeros in a spreadsheet.</summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell)
    {
        cell = cell[Ascii.Trim(cell)];
        if (!Ascii.IsValid(cell))
        {
            cell = Encoding.UTF8.GetBytes(Spelling.Plain(Encoding.UTF8.GetString(cell)).Trim());
        }

        return cell is [(byte)'=', (byte)'"', .. var inner, (byte)'"'] ? inner : cell;
    }

    /// <summary>ISO 8601, without the time if it is midnight.</summary>
    public static string DateText(DateTime time) =>
        time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture);

    public void Add(ReadOnlySpan<byte> cell)
    {
        var start = Start(Count);
        if (start + cell.Length > _bytes.Length)
        {
            Array.Resize(ref _bytes, (int)Math.Min(Array.MaxLength, (start + (long)cell.Length) * 3 / 2));
        }

        cell.CopyTo(_bytes.AsSpan(start));
        _ends.Add(start + cell.Length);
    }

    public string Text(int row) => Encoding.UTF8.GetString(this[row]);

    private int Start(int row) => row == 0 ? 0 : _ends[row - 1];
}
