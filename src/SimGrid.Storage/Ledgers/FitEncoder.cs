using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Core;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Tuning;

namespace SimGrid.Storage.Ledgers;

/// <summary>Writes a fit in the <see cref="FitFormat"/>.</summary>
internal static class FitEncoder
{
    [ThreadStatic]
    private static BinaryWriter? _writer;

    public static byte[] Encode(FitRecord record)
    {
        _writer ??= new BinaryWriter(new MemoryStream(), Encoding.UTF8);
        var writer = _writer;
        writer.BaseStream.SetLength(0);
        writer.Write(record.Seconds);
        writer.Write(record.Message ?? "");
        WriteList(writer, record.Warnings, WriteText);
        WriteList(writer, record.Targets, WriteTarget);
        WriteList(writer, record.Tuning, WriteTuningRow);
        WriteList(writer, record.Plots, WritePlotData);

        // Format 1 ended here, and so does any fit without messages.
        if (record.Messages.Count > 0)
        {
            WriteList(writer, record.Messages, WriteText);
        }

        return ((MemoryStream)writer.BaseStream).ToArray();
    }

    private static void WriteList<T>(BinaryWriter writer, IReadOnlyList<T> items, Action<BinaryWriter, T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        for (var i = 0; i < items.Count; i++)
        {
            write(writer, items[i]);
        }
    }

    private static void WriteText(BinaryWriter writer, string text) => writer.Write(text);

    // The reader knows how many there are, and whether there are any.
    private static void WriteColumn(BinaryWriter writer, double[]? numbers) =>
        writer.Write(MemoryMarshal.AsBytes(numbers.AsSpan()));

    private static void WriteTarget(BinaryWriter writer, ScoredTarget target)
    {
        writer.Write(target.Name);
        WriteList(writer, target.Metrics, WriteMetric);
        WriteParts(writer, PartsOf(target));
        WriteIfAny(writer, target.Method);
        if (target.Estimates is not { } estimates)
        {
            return;
        }

        if (estimates.Elements is NumberedLabels)
        {
            writer.Write7BitEncodedInt(estimates.Elements.Count);
        }
        else if (estimates.Elements is { } elements)
        {
            WriteList(writer, elements, WriteText);
        }

        WriteColumn(writer, estimates.Values);
        WriteColumn(writer, target.Truth);
        WriteColumn(writer, estimates.Se);
        WriteColumn(writer, estimates.Lower);
        WriteColumn(writer, estimates.Upper);
        WriteColumn(writer, estimates.PValue);
        WriteIfAny(writer, estimates.Label);
    }

    private static void WriteIfAny(BinaryWriter writer, string? text)
    {
        if (text is not null)
        {
            writer.Write(text);
        }
    }

    private static void WriteParts(BinaryWriter writer, TargetParts parts)
    {
        if ((int)parts <= byte.MaxValue)
        {
            writer.Write((byte)parts);
            return;
        }

        writer.Write((byte)(parts | FitFormat.MoreParts));
        writer.Write((byte)((int)parts >> FitFormat.MorePartsShift));
    }

    private static TargetParts PartsOf(ScoredTarget target)
    {
        var estimates = target.Estimates;
        return If(target.IsScalar, TargetParts.Scalar)
            | If(estimates is not null, TargetParts.Estimates)
            | If(estimates?.Elements is NumberedLabels, TargetParts.Numbered)
            | If(target.Truth is not null, TargetParts.Truth)
            | If(estimates?.Se is not null, TargetParts.Se)
            | If(estimates?.Lower is not null, TargetParts.Interval)
            | If(estimates?.Kind == TargetKind.Partition, TargetParts.Partition)
            | If(estimates?.Kind == TargetKind.Selection, TargetParts.Selection)
            | If(estimates?.PValue is not null, TargetParts.PValue)
            | If(estimates?.Label is not null, TargetParts.Category)
            | If(target.Method is not null, TargetParts.Method);

        static TargetParts If(bool has, TargetParts part) => has ? part : 0;
    }

    private static void WriteMetric(BinaryWriter writer, Metric metric)
    {
        var code = CodeOf(metric.Name);
        writer.Write(code);
        if (code == FitFormat.NamedMetric)
        {
            writer.Write(metric.Name);
        }

        writer.Write(metric.Value ?? double.NaN);
    }

    private static byte CodeOf(string metric)
    {
        var known = FitFormat.KnownMetrics;
        for (var i = 0; i < known.Length; i++)
        {
            if (known[i] == metric)
            {
                return (byte)(i + 1);
            }
        }

        return FitFormat.NamedMetric;
    }

    private static void WriteTuningRow(BinaryWriter writer, TuningRow row)
    {
        writer.Write(row.Parameter);
        writer.Write(row.Step);
        writer.Write(row.Candidate);
        WriteIfAny(writer, row.Category);
        writer.Write(row.Repeat ?? 0);
        writer.Write(row.Fold ?? 0);
        writer.Write(row.Score ?? double.NaN);
        writer.Write(row.Chosen);
    }

    private static void WritePlotData(BinaryWriter writer, PlotData plot)
    {
        writer.Write((byte)plot.Kind);
        writer.Write(plot.Name);
        foreach (var numbers in (ReadOnlySpan<double[]>)[plot.Values, plot.Truth, plot.X, plot.Y])
        {
            writer.Write7BitEncodedInt(numbers.Length);
            WriteColumn(writer, numbers);
        }
    }
}
