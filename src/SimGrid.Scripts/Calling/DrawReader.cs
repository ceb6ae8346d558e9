using System.IO.Hashing;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Data;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Results;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Calling;

/// <summary>Reads the answers to one request for data sets, in their order. A truth like the last is not sent again.</summary>
internal sealed class DrawReader(Script script, ScriptParameters parameters, DataNeeds needs)
{
    private const int VariedBytes = 48;

    private static readonly string[] Parts = ["data", "truth", "holdout", "graph"];

    // Stands in for data that are only in an interpreter.
    private static readonly DataSet NoTable = new() { Rows = new Observations { Labels = [] } };

    private ScriptValue _lastSent = ScriptValue.Null;
    private Known? _known;

    public void Fill(Draw draw, Answer answer, Interpreter interpreter)
    {
        if (answer.Value.Kind != ValueKind.Null || answer.LostValue)
        {
            _lastSent = answer.Value;
            _known = null;
        }

        draw.Seconds = answer.Seconds;
        draw.Provenance = Provenance.Of(answer, script, interpreter);
        draw.Failure = answer.Failure;
        if (draw.Failure is not null)
        {
            return;
        }

        try
        {
            Read(draw, answer, interpreter);
        }
        catch (FitException error)
        {
            draw.Failure = new CallFailure(error.Message);
        }
    }

    private static FitException WrongParts(string[] names)
    {
        if (names.Contains("data") && names.Except(Parts).FirstOrDefault() is { } stray)
        {
            return new FitException($"generate returned an {Wording.Unknown("part", stray, Parts)}");
        }

        return new FitException(
            "generate must return 'data' and 'truth', as a dict or as list(data = data.frame(x, y), truth = list(slope = 2))");
    }

    private static Sketch SketchOf(ReadOnlyMemory<byte> data, ScriptValue remarks)
    {
        var draws = (remarks["draws"] ?? ScriptValue.Null).Bytes;

        // A generator that the script seeds itself cannot be watched. Its data must then be too varied to recur by chance.
        var isVaried = data.ToArray().Distinct().Count() > VariedBytes;
        var isRandom = draws.Length > 0 || (remarks["seeds_itself"] is not null && isVaried);
        return new Sketch(XxHash128.HashToUInt128(data.Span), XxHash128.HashToUInt128(draws.Span), data.Length, isRandom);
    }

    private void Read(Draw draw, Answer answer, Interpreter interpreter)
    {
        var remarks = answer.Remarks;
        if (remarks["parts"] is { } names)
        {
            throw WrongParts(names.Texts());
        }

        if (_lastSent.Kind == ValueKind.Null)
        {
            throw new FitException("its truth cannot be read");
        }

        _known = _known is null || draw.Outer is not null ? ReadKnown(_lastSent, draw.Outer?.HeldLabels) : _known;
        draw.NumberedClasses = _lastSent["classes"] is { IsNumbers: true } classes ? classes.Numbers : [];
        draw.Truth = _known.Truth;
        draw.HasHoldout = _known.HasHoldout;
        draw.Sample = _known.Sample;
        if (remarks.Count == 0)
        {
            return;
        }

        if (remarks["sketch"] is { } sketch)
        {
            draw.Sketch = SketchOf(sketch.Bytes, remarks);
        }

        if (remarks["saved"] is { } saved)
        {
            draw.Saved = SavedObject.Of(script.Language, saved.Bytes);
        }

        if (needs.Table)
        {
            ReadTable(draw, remarks, interpreter);
        }

        if (needs.FoldColumns is not null)
        {
            draw.RowsFault = remarks["no_rows"]?.Texts()[0];
            draw.Rows = remarks["rows"] is { } rows
                ? FoldRows.Read(interpreter.Decode(rows), parameters.ColumnIn("region"))
                : null;
        }

        draw.Messages = Array.ConvertAll(answer.Messages, message => $"the generator: {message}");
        draw.Sample = draw.Sample with { Warnings = Array.ConvertAll(answer.Warnings, warning => $"the generator: {warning}") };
    }

    private static Known ReadKnown(ScriptValue known, IReadOnlyList<string>? heldLabels)
    {
        var hasHoldout = known["has_holdout"] is not null;
        var truth = known["truth"] ?? ScriptValue.Null;
        var targets = new TargetReader(hasHoldout).Truth(truth);
        List<string> classes = [];
        if (heldLabels is not null)
        {
            // One that the generator gave is of other rows.
            targets.RemoveAll(IsPrediction);
        }

        if (known["responses"] is { Kind: <= ValueKind.Factor, Count: > 0 } responses && !targets.Exists(IsPrediction)
            && responses.Shape is null or [_] or [_, 1])
        {
            classes = responses.IsText ? [.. known["classes"]?.Texts() ?? responses.Levels] : [];
            var values = responses.IsText ? Array.ConvertAll(responses.Numbers, ClassOf) : responses.Numbers;
            targets.Add(Target.Vector(Target.Prediction, heldLabels ?? new NumberedLabels(values.Length), values));

            double ClassOf(double code) => double.IsNaN(code) ? code : classes.IndexOf(responses.Levels[(int)code]);
        }

        return new Known(truth, hasHoldout, new Sample(NoTable, targets) { Classes = classes });

        static bool IsPrediction(Target target) => target.Name == Target.Prediction;
    }

    private void ReadTable(Draw draw, ScriptValue remarks, Interpreter interpreter)
    {
        try
        {
            var encoded = remarks["table"] ?? throw new FitException(remarks["no_table"]?.Texts()[0] ?? "they are too large");
            var data = new GeneratedTable(parameters).Read(interpreter.Decode(encoded));
            var held = draw.Outer is var (_, labels) ? data.Holdout! with { Labels = labels } : data.Holdout;
            draw.Sample = draw.Sample! with { Data = data with { Holdout = held } };
            draw.HasTable = true;
        }
        catch (FitException error)
        {
            // Methods in the generator's language need no table.
            draw.TableFault = error.Message;
        }
    }

    /// <summary>What is known of a data set without its data.</summary>
    private sealed record Known(ScriptValue Truth, bool HasHoldout, Sample Sample);
}
