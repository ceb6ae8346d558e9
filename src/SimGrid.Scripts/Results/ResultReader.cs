using SimGrid.Core;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Results;

/// <summary>Reads all that one call of <c>fit</c> returned.</summary>
internal sealed class ResultReader(TargetReader targets)
{
    private readonly List<Target> _targets = [];
    private IReadOnlyList<Metric> _figures = [];

    // A result that has no name of its own can only be an estimate of the one truth.
    private string Nameless => targets.Truths is [{ Elements: null } only] ? only.Name : "estimate";

    public FitResult Read(ScriptValue value, string[] warnings)
    {
        if (TargetReader.IsTest(value) || IsBareNumber(value))
        {
            _targets.Add(targets.Read(Nameless, value));
        }
        else if (ResultTable.Of(value) is { } table)
        {
            _targets.AddRange(table.Targets(targets, Nameless));
        }
        else if (value.Kind == ValueKind.Frame && TargetReader.HasParts(value))
        {
            _targets.Add(targets.Truths is [var only]
                ? targets.WithParts(only.Name, value)
                : throw new FitException("the rows of the result have no names; give it a column 'term'"));
        }
        else
        {
            ReadEntries(value);
        }

        return new FitResult(_targets) { Figures = _figures, Warnings = warnings };
    }

    private static List<Metric> Figures(ScriptValue figures)
    {
        TargetReader.RequireNames(figures, "the target 'fit'", "list(aic = 12)");
        return [.. figures.Entries().Where(entry => entry.Value.Kind != ValueKind.Null).Select(Figure)];
    }

    private static Metric Figure((string Name, ScriptValue Value) entry) =>
        entry.Value is { IsNumbers: true, Numbers: [var number] }
            ? new Metric(entry.Name, double.IsNaN(number) ? null : number)
            : throw new FitException($"the figure '{entry.Name}' must be one number");

    private static bool IsPValue(string name) => PartNames.IsTelling(name) && PartNames.Of(name) == Part.PValue;

    private static bool IsBareNumber(ScriptValue value) => value is { IsNumbers: true, Count: 1, Names: null or ["0"] };

    private void ReadEntries(ScriptValue value)
    {
        // The index of a pandas Series is no names unless it was given some.
        value = value is { IsList: false, Names: ["0", ..] } ? value with { Names = null } : value;
        TargetReader.RequireNames(value, "fit", "list(slope = list(estimate = b, se = s))");
        List<(string Name, ResultTable Table)>? tables = null;
        for (var i = 0; i < value.Count; i++)
        {
            var name = value.Names![i];
            var item = value.At(i);
            if (item.Kind == ValueKind.Null)
            {
                continue;
            }

            if (name == FitResult.FiguresTarget)
            {
                _figures = [.. _figures, .. Figures(item)];
            }
            else if (ResultTable.Of(item) is not { } table)
            {
                _targets.Add(TargetOf(name, item));
            }
            else if (targets.Truths.Any(each => each.Name == name) && table.AsOneTarget(targets, name) is { } whole)
            {
                _targets.Add(whole);
            }
            else
            {
                tables ??= [];
                tables.Add((name, table));
            }
        }

        if (tables is not null)
        {
            AddTables(tables);
        }
    }

    private Target TargetOf(string name, ScriptValue value)
    {
        var target = targets.Read(name, value);
        var isBarePValue = target is { Kind: TargetKind.Numbers, PValue: null } && IsPValue(name);
        return isBarePValue ? target with { PValue = target.Values } : target;
    }

    // Several tables of terms are several methods, named as in the list.
    private void AddTables(List<(string Name, ResultTable Table)> tables)
    {
        var areMethods = tables.Count(each => each.Table is { HasTerms: true, HasMethods: false }) > 1;
        foreach (var (name, table) in tables)
        {
            var isMethod = areMethods && table is { HasTerms: true, HasMethods: false };
            _targets.AddRange(table.Targets(targets, name).Select(target => isMethod ? target with { Method = name } : target));
        }
    }
}
