using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Core;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Tuning;
using static SimGrid.Core.MetricNames;

namespace SimGrid.Storage.Ledgers;

/// <summary>
/// The bytes of one fit in the ledger: little-endian doubles, counts in 7-bit groups, and UTF-8 text after its length.
/// They are part of the folder format.
/// </summary>
internal sealed class FitCodec
{
    // A metric is written as its place in this list, from 1, or as 0 and its name. Append only.
    private static readonly string[] KnownMetrics =
        [Mse, Rmse, Mad, MedianAd, Bias, ErrorSd, Coverage, Width, Rand, AdjustedRand, Clusters, Precision, Recall, F1];

    [ThreadStatic]
    private static BinaryWriter? _writer;

    // Fit after fit repeats the same names, so decoding keeps the last and makes no new strings.
    private readonly List<string> _recent = [];
    private byte[] _bytes = [];
    private int _position;
    private int _texts;

    [Flags]
    private enum Parts : byte
    {
        Scalar = 1,
        Estimates = 2,
        Numbered = 4,
        Truth = 8,
        Se = 16,
        Interval = 32,
        Partition = 64,
        Selection = 128,
    }

    public static byte[] Encode(FitRecord record)
    {
        var writer = _writer ??= new BinaryWriter(new MemoryStream(), Encoding.UTF8);
        writer.BaseStream.SetLength(0);
        writer.Write(record.Seconds);
        writer.Write(record.Message ?? "");
        WriteTexts(writer, record.Warnings);
        writer.Write7BitEncodedInt(record.Targets.Count);
        foreach (var target in record.Targets)
        {
            Write(writer, target);
        }

        writer.Write7BitEncodedInt(record.Tuning.Count);
        foreach (var row in record.Tuning)
        {
            writer.Write(row.Parameter);
            writer.Write(row.Step);
            writer.Write(row.Candidate);
            writer.Write(row.Repeat ?? 0);
            writer.Write(row.Fold ?? 0);
            writer.Write(row.Score ?? double.NaN);
            writer.Write(row.Chosen);
        }

        writer.Write7BitEncodedInt(record.Exhibits.Count);
        foreach (var exhibit in record.Exhibits)
        {
            writer.Write((byte)exhibit.Kind);
            writer.Write(exhibit.Name);
            foreach (var numbers in (ReadOnlySpan<double[]>)[exhibit.Values, exhibit.Truth, exhibit.X, exhibit.Y])
            {
                writer.Write7BitEncodedInt(numbers.Length);
                writer.Write(MemoryMarshal.AsBytes(numbers.AsSpan()));
            }
        }

        return ((MemoryStream)writer.BaseStream).ToArray();
    }

    public FitRecord Decode(FitStatus status, byte[] bytes)
    {
        _bytes = bytes;
        _position = 0;
        _texts = 0;
        var record = new FitRecord(status, ReadDouble())
        {
            Message = ReadText() is { Length: > 0 } message ? message : null,
            Warnings = ReadList(codec => codec.ReadText()),
            Targets = ReadList(codec => codec.ReadTarget()),
            Tuning = ReadList(codec => codec.ReadTuningRow()),
            Exhibits = ReadList(codec => codec.ReadExhibit()),
        };
        return _position == bytes.Length ? record : throw Damaged();
    }

    private static InvalidDataException Damaged() => new("a fit's record is malformed");

    private static void Write(BinaryWriter writer, ScoredTarget target)
    {
        writer.Write(target.Name);
        writer.Write7BitEncodedInt(target.Metrics.Count);
        for (var i = 0; i < target.Metrics.Count; i++)
        {
            var (name, value) = target.Metrics[i];
            var code = Array.IndexOf(KnownMetrics, name) + 1;
            writer.Write((byte)code);
            if (code == 0)
            {
                writer.Write(name);
            }

            writer.Write(value ?? double.NaN);
        }

        var estimates = target.Estimates;
        writer.Write((byte)(
            (target.IsScalar ? Parts.Scalar : 0)
            | (estimates is null ? 0 : Parts.Estimates)
            | (estimates?.Elements is NumberedLabels ? Parts.Numbered : 0)
            | (target.Truth is null ? 0 : Parts.Truth)
            | (estimates?.Se is null ? 0 : Parts.Se)
            | (estimates?.Lower is null ? 0 : Parts.Interval)
            | (estimates?.Kind == TargetKind.Partition ? Parts.Partition : 0)
            | (estimates?.Kind == TargetKind.Selection ? Parts.Selection : 0)));
        if (estimates?.Elements is NumberedLabels)
        {
            writer.Write7BitEncodedInt(estimates.Elements.Count);
        }
        else if (estimates?.Elements is { } elements)
        {
            WriteTexts(writer, elements);
        }

        foreach (var column in (ReadOnlySpan<double[]?>)[estimates?.Values, target.Truth, estimates?.Se, estimates?.Lower,
            estimates?.Upper])
        {
            writer.Write(MemoryMarshal.AsBytes(column.AsSpan()));
        }
    }

    private static void WriteTexts(BinaryWriter writer, IReadOnlyList<string> texts)
    {
        writer.Write7BitEncodedInt(texts.Count);
        for (var i = 0; i < texts.Count; i++)
        {
            writer.Write(texts[i]);
        }
    }

    private ScoredTarget ReadTarget()
    {
        var name = ReadText();
        var metrics = ReadList(codec => codec.ReadMetric());
        var parts = (Parts)Take(1)[0];
        if (!parts.HasFlag(Parts.Estimates))
        {
            return new ScoredTarget(name, parts.HasFlag(Parts.Scalar), metrics);
        }

        IReadOnlyList<string>? elements = parts.HasFlag(Parts.Scalar) ? null
            : parts.HasFlag(Parts.Numbered) ? new NumberedLabels(ReadCount())
            : ReadList(codec => codec.ReadText());
        var values = Column(Parts.Estimates)!;
        var truth = Column(Parts.Truth);
        var target = elements is null ? Target.Scalar(name, values[0])
            : parts.HasFlag(Parts.Partition) ? Target.Partition(name, elements, [.. values.Select(cluster => (int)cluster)])
            : parts.HasFlag(Parts.Selection) ? Target.Selection(name, elements, values.Select(chosen => chosen != 0))
            : Target.Vector(name, elements, values);
        target = target with { Se = Column(Parts.Se), Lower = Column(Parts.Interval), Upper = Column(Parts.Interval) };
        return new ScoredTarget(name, elements is null, metrics, target, truth);

        double[]? Column(Parts part) =>
            parts.HasFlag(part)
                ? MemoryMarshal.Cast<byte, double>(Take((elements?.Count ?? 1) * sizeof(double))).ToArray()
                : null;
    }

    private Metric ReadMetric()
    {
        var code = Take(1)[0];
        var name = code == 0 ? ReadText() : code <= KnownMetrics.Length ? KnownMetrics[code - 1] : throw Damaged();
        return new Metric(name, ReadOptional());
    }

    private TuningRow ReadTuningRow() =>
        new(ReadText(), ReadOrdinal() ?? 0, ReadDouble(), ReadOrdinal(), ReadOrdinal(), ReadOptional(), Take(1)[0] != 0);

    private Exhibit ReadExhibit() =>
        new((ExhibitKind)Take(1)[0], ReadText(), ReadNumbers(), ReadNumbers(), ReadNumbers(), ReadNumbers());

    private double[] ReadNumbers() => MemoryMarshal.Cast<byte, double>(Take(ReadCount() * sizeof(double))).ToArray();

    private int? ReadOrdinal() => BitConverter.ToInt32(Take(sizeof(int))) is > 0 and var number ? number : null;

    private double? ReadOptional() => ReadDouble() is var value && double.IsNaN(value) ? null : value;

    private T[] ReadList<T>(Func<FitCodec, T> read)
    {
        var items = ReadCount() is > 0 and var count ? new T[count] : [];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = read(this);
        }

        return items;
    }

    private string ReadText()
    {
        var bytes = Take(ReadCount());
        if (_texts == _recent.Count)
        {
            _recent.Add("");
        }

        if (!Ascii.Equals(bytes, _recent[_texts]))
        {
            _recent[_texts] = Encoding.UTF8.GetString(bytes);
        }

        return _recent[_texts++];
    }

    private int ReadCount()
    {
        var count = 0L;
        for (var shift = 0; shift < 35; shift += 7)
        {
            var group = Take(1)[0];
            count |= (long)(group & 0x7F) << shift;
            if (group < 0x80)
            {
                return count <= _bytes.Length ? (int)count : throw Damaged();
            }
        }

        throw Damaged();
    }

    private double ReadDouble() => BitConverter.ToDouble(Take(sizeof(double)));

    private ReadOnlySpan<byte> Take(int count) =>
        (uint)count <= _bytes.Length - _position ? _bytes.AsSpan((_position += count) - count, count) : throw Damaged();
}
