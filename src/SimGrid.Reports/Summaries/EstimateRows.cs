using System.Globalization;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Summaries;

/// <summary>Turns the rows of a table of estimates into fits. A null column is one that the table lacks.</summary>
internal sealed class EstimateRows
{
    private readonly UserTable _table;
    private readonly string _usualTarget;
    private readonly string _categoryTarget;
    private readonly string?[]? _targets;
    private readonly string?[]? _elements;
    private readonly string?[]? _categories;
    private readonly double[]? _estimates;
    private readonly double[]? _se;
    private readonly double[]? _lower;
    private readonly double[]? _upper;
    private readonly double[]? _pValues;
    private readonly double[]? _truths;

    /// <param name="isLong">A fit may have several rows, told apart by the columns <c>target</c> and <c>element</c>.</param>
    public EstimateRows(EstimateFile file, RoleColumns columns, bool isLong)
    {
        _table = columns.Table;
        _targets = LabelsIf(isLong, "target");
        _elements = LabelsIf(isLong, "element");
        _categories = LabelsIf(_targets is not null, "category");
        _estimates = columns.Numbers(columns.Find("estimate"));
        _se = columns.Numbers(columns.Find("se"));
        _lower = columns.Numbers(columns.Find("lower"), mayBeInfinite: true);
        _upper = columns.Numbers(columns.Find("upper"), mayBeInfinite: true);
        _usualTarget = file.NameOf(_estimates is null ? "p_value" : "estimate");
        _categoryTarget = file.NameOf("category");
        _pValues = PValues(file, columns);
        CheckParts();
        _truths = _estimates is null ? null : Truths(file, columns);

        string?[]? LabelsIf(bool isUsed, string role) =>
            isUsed || file.Renamed.ContainsKey(role) ? columns.OptionalLabels(columns.FindUnlessFactor(role)) : null;
    }

    /// <summary>Whether each row is a fit's one estimate, so that the fit has failed where that is missing.</summary>
    public bool IsOnlyEstimates => _estimates is not null && _targets is null && _elements is null && _categories is null;

    public void RefuseRepeats(List<int> fit)
    {
        if (fit.Count == 1)
        {
            return;
        }

        var seen = new Dictionary<(string Target, string? Element), int>();
        foreach (var row in fit)
        {
            var key = (TargetOf(row), _elements?[row]);
            if (!seen.TryAdd(key, row))
            {
                var first = _table.PlaceOf(seen[key]).Line;
                throw new InputException(
                    _table.PlaceOf(row),
                    $"line {first} has the same method and replication; name the columns that tell them apart with --by");
            }
        }
    }

    /// <param name="fit">The rows of one method and replication.</param>
    public FitRecord Record(List<int> fit)
    {
        var targets = new List<ScoredTarget>();
        foreach (var rows in fit.GroupBy(TargetOf))
        {
            AddNumbers(targets, rows.Key, [.. rows]);
            if (rows.Select(row => _categories?[row]).FirstOrDefault(label => label is not null) is { } category)
            {
                var hasNumbers = targets.Count > 0 && targets[^1].Name == rows.Key;
                var name = _targets is null || hasNumbers ? _categoryTarget : rows.Key;
                targets.Add(new ScoredTarget(name, IsScalar: true, Metrics: [], Target.Category(name, category)));
            }
        }

        return targets.Exists(IsAnswer)
            ? new FitRecord(FitStatus.Ok, 0) { Targets = [.. targets.DistinctBy(target => target.Name)] }
            : new FitRecord(FitStatus.Failed, 0) { Message = "the estimate is missing" };
    }

    private static bool IsAnswer(ScoredTarget target) =>
        target.Estimates is { Label: not null } or { PValue: not null }
        || !Array.TrueForAll(target.Estimates!.Values, double.IsNaN);

    /// <summary>Null if the rows have none.</summary>
    private static double[]? Pick(double[]? column, int[] rows)
    {
        var values = column is null ? [] : Array.ConvertAll(rows, row => column[row]);
        return Array.TrueForAll(values, double.IsNaN) ? null : values;
    }

    private string TargetOf(int row) => _targets?[row] ?? _usualTarget;

    private void AddNumbers(List<ScoredTarget> targets, string name, int[] rows)
    {
        var estimates = Pick(_estimates, rows);
        var pValues = Pick(_pValues, rows);
        var hasOtherPart = (pValues ?? Pick(_se, rows) ?? Pick(_lower, rows)) is not null;
        if (estimates is null && (IsOnlyEstimates || !hasOtherPart))
        {
            return;
        }

        estimates ??= Array.ConvertAll(rows, _ => double.NaN);
        var isScalar = rows is [var only] && _elements?[only] is null;
        var bare = isScalar
            ? Target.Scalar(name, estimates[0])
            : Target.Vector(name, Array.ConvertAll(rows, row => _elements![row] ?? ""), estimates);
        var target = bare with { Se = Pick(_se, rows), PValue = pValues };
        if (Pick(_lower, rows) is { } lower && Pick(_upper, rows) is { } upper)
        {
            target = target with { Lower = lower, Upper = upper };
        }

        var truth = Pick(_truths, rows);
        targets.Add(new ScoredTarget(name, isScalar, Scoring.Score(target, truth), target, truth));
    }

    private void CheckParts()
    {
        if ((_lower is null) != (_upper is null))
        {
            throw new InputException(_table.HeaderPlace, "give both 'lower' and 'upper', or neither");
        }

        for (var row = 0; row < _table.RowCount; row++)
        {
            if (_se?[row] < 0 || _lower?[row] > _upper?[row])
            {
                throw new InputException(
                    _table.PlaceOf(row), "this row has a negative se or an interval that ends before it starts");
            }
        }
    }

    // A column such as one with "<0.001" must not stop a summary of the estimates beside it.
    private double[]? PValues(EstimateFile file, RoleColumns columns)
    {
        var isNeeded = _estimates is null || file.WantsRejection || file.Renamed.ContainsKey("p_value");
        try
        {
            var pValues = columns.Numbers(columns.FindUnlessFactor("p_value"));
            var stray = Array.FindIndex(pValues ?? [], p => p is < 0 or > 1);
            return stray < 0 ? pValues : throw new InputException(_table.PlaceOf(stray), "a p-value must be from 0 to 1");
        }
        catch (InputException error) when (!isNeeded)
        {
            columns.Warn(new Problem(new Place(file.Path), $"its p-values are not used: {error.Message}"));
            return null;
        }
    }

    private double[]? Truths(EstimateFile file, RoleColumns columns)
    {
        var isNumber = double.TryParse(file.Truth, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        if (isNumber && double.IsFinite(value))
        {
            return [.. Enumerable.Repeat(value, _table.RowCount)];
        }

        var column = file.Truth is null ? _table.Find("truth") : _table.Column(file.Truth, new Place("--truth"));
        if (column >= 0)
        {
            // Of several targets, some may have no truth.
            return _table.Numbers(IsOnlyEstimates ? _table.Filled(column) : column);
        }

        columns.Warn(new Problem(new Place(file.Path), "without --truth there is no bias, MSE or coverage"));
        return null;
    }
}
