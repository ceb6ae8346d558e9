using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Core;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Storage.Ledgers;

/// <summary>Reads fits in the <see cref="FitFormat"/>, one after another. For one thread at a time.</summary>
internal sealed class FitDecoder
{
    // Fit after fit repeats the same names, so decoding keeps the last fit's and makes no new strings.
    private readonly List<string> _recentTexts = [];
    private byte[] _bytes = [];
    private int _position;
    private int _textsRead;

    public FitRecord Decode(FitStatus status, byte[] bytes)
    {
        _bytes = bytes;
        _position = 0;
        _textsRead = 0;
        var seconds = ReadDouble();
        var message = ReadText();
        var record = new FitRecord(status, seconds)
        {
            Message = message.Length > 0 ? message : null,
            Warnings = ReadList(decoder => decoder.ReadText()),
            Targets = ReadList(decoder => decoder.ReadTarget()),
            Tuning = ReadList(decoder => decoder.ReadTuningRow()),
            Plots = ReadList(decoder => decoder.ReadPlotData()),
            Messages = _position < bytes.Length ? ReadMessages() : [],
        };
        return _position == bytes.Length ? record : throw Damaged();
    }

    private static InvalidDataException Damaged() => new("a fit's record is malformed");

    private static Target TargetOf(string name, TargetParts parts, IReadOnlyList<string>? elements, double[] values)
    {
        if (elements is null)
        {
            return Target.Scalar(name, values[0]);
        }

        if (parts.HasFlag(TargetParts.Partition))
        {
            return Target.Partition(name, elements, [.. values.Select(cluster => (int)cluster)]);
        }

        return parts.HasFlag(TargetParts.Selection)
            ? Target.PartialSelection(name, elements, values)
            : Target.Vector(name, elements, values);
    }

    // An empty list is never written.
    private string[] ReadMessages() => ReadList(decoder => decoder.ReadText()) is { Length: > 0 } texts ? texts : throw Damaged();

    private ScoredTarget ReadTarget()
    {
        var name = ReadText();
        var metrics = ReadList(decoder => decoder.ReadMetric());
        var parts = ReadParts();
        var method = parts.HasFlag(TargetParts.Method) ? ReadText() : null;
        var isScalar = parts.HasFlag(TargetParts.Scalar);
        if (!parts.HasFlag(TargetParts.Estimates))
        {
            return new ScoredTarget(name, isScalar, metrics) { Method = method };
        }

        var elements = isScalar ? null : ReadElements(parts);
        var count = elements?.Count ?? 1;
        var values = ReadColumn(count);
        var truth = ReadIf(TargetParts.Truth);
        var se = ReadIf(TargetParts.Se);
        var lower = ReadIf(TargetParts.Interval);
        var upper = ReadIf(TargetParts.Interval);
        var pValue = ReadIf(TargetParts.PValue);
        var bare = parts.HasFlag(TargetParts.Category)
            ? Target.Category(name, ReadText())
            : TargetOf(name, parts, elements, values);
        var estimates = bare with { Se = se, Lower = lower, Upper = upper, PValue = pValue, Method = method };
        return new ScoredTarget(name, isScalar, metrics, estimates, truth) { Method = method };

        double[]? ReadIf(TargetParts part) => parts.HasFlag(part) ? ReadColumn(count) : null;
    }

    private TargetParts ReadParts()
    {
        var first = (TargetParts)ReadByte();
        if (!first.HasFlag(FitFormat.MoreParts))
        {
            return first;
        }

        var second = (TargetParts)(ReadByte() << FitFormat.MorePartsShift);
        return (first & ~FitFormat.MoreParts) | second;
    }

    private IReadOnlyList<string> ReadElements(TargetParts parts) =>
        parts.HasFlag(TargetParts.Numbered) ? new NumberedLabels(ReadCount()) : ReadList(decoder => decoder.ReadText());

    private Metric ReadMetric()
    {
        var code = ReadByte();
        if (code > FitFormat.KnownMetrics.Length)
        {
            throw Damaged();
        }

        var name = code == FitFormat.NamedMetric ? ReadText() : FitFormat.KnownMetrics[code - 1];
        return new Metric(name, ReadOptional());
    }

    // A candidate that is no number is followed by its text.
    private TuningRow ReadTuningRow()
    {
        var parameter = ReadText();
        var step = ReadOrdinal() ?? 0;
        var candidate = ReadDouble();
        var category = double.IsNaN(candidate) ? ReadText() : null;
        var repeat = ReadOrdinal();
        var fold = ReadOrdinal();
        var score = ReadOptional();
        return new TuningRow(parameter, step, candidate, repeat, fold, score, Chosen: ReadByte() != 0) { Category = category };
    }

    private PlotData ReadPlotData() => new(
        Kind: (PlotKind)ReadByte(),
        Name: ReadText(),
        Values: ReadColumn(ReadCount()),
        Truth: ReadColumn(ReadCount()),
        X: ReadColumn(ReadCount()),
        Y: ReadColumn(ReadCount()));

    private double[] ReadColumn(int count) => MemoryMarshal.Cast<byte, double>(Take(count * sizeof(double))).ToArray();

    private int? ReadOrdinal()
    {
        var number = BitConverter.ToInt32(Take(sizeof(int)));
        return number > 0 ? number : null;
    }

    private double? ReadOptional()
    {
        var value = ReadDouble();
        return double.IsNaN(value) ? null : value;
    }

    private T[] ReadList<T>(Func<FitDecoder, T> read)
    {
        var count = ReadCount();
        var items = count > 0 ? new T[count] : [];
        for (var i = 0; i < count; i++)
        {
            items[i] = read(this);
        }

        return items;
    }

    private string ReadText()
    {
        var bytes = Take(ReadCount());
        if (_textsRead == _recentTexts.Count)
        {
            _recentTexts.Add("");
        }

        if (!Ascii.Equals(bytes, _recentTexts[_textsRead]))
        {
            _recentTexts[_textsRead] = Encoding.UTF8.GetString(bytes);
        }

        return _recentTexts[_textsRead++];
    }

    private int ReadCount()
    {
        var count = 0L;
        for (var shift = 0; shift < 35; shift += 7)
        {
            var group = ReadByte();
            count |= (long)(group & 0x7F) << shift;
            if (group < 0x80)
            {
                return count <= _bytes.Length ? (int)count : throw Damaged();
            }
        }

        throw Damaged();
    }

    private double ReadDouble() => BitConverter.ToDouble(Take(sizeof(double)));

    private byte ReadByte() => Take(1)[0];

    private ReadOnlySpan<byte> Take(int count)
    {
        if ((uint)count > _bytes.Length - _position)
        {
            throw Damaged();
        }

        var taken = _bytes.AsSpan(_position, count);
        _position += count;
        return taken;
    }
}
