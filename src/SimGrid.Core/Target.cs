namespace SimGrid.Core;

/// <summary>What a target's values mean, which decides its metrics.</summary>
public enum TargetKind
{
    /// <summary>A scalar or a vector of real numbers.</summary>
    Numbers,

    /// <summary>A cluster number for each element.</summary>
    Partition,

    /// <summary>1 for each selected element and 0 for the others.</summary>
    Selection,

    /// <summary>One of several outcomes, named by <see cref="Target.Label"/>.</summary>
    Category,
}

/// <summary>A named thing that a model estimates, or its true value.</summary>
public sealed record Target
{
    /// <summary>The name of the target whose truth is the held-out responses.</summary>
    public const string Prediction = "prediction";

    private Target(string name, TargetKind kind, IReadOnlyList<string>? elements, double[] values)
    {
        Name = name;
        Kind = kind;
        Elements = elements;
        Values = values;
        TruthName = name;
    }

    /// <summary>The name that tables show.</summary>
    public string Name { get; }

    /// <summary>What the values mean.</summary>
    public TargetKind Kind { get; }

    /// <summary>Names each value: a region id, covariate name or row number. Null for a scalar.</summary>
    public IReadOnlyList<string>? Elements { get; }

    /// <summary>One value for each element.</summary>
    public double[] Values { get; }

    /// <summary>The standard error or posterior SD of each value, or null.</summary>
    public double[]? Se { get; init; }

    /// <summary>The lower end of each value's interval, or null. Given together with <see cref="Upper"/>.</summary>
    public double[]? Lower { get; init; }

    /// <summary>The upper end of each value's interval, or null.</summary>
    public double[]? Upper { get; init; }

    /// <summary>The p-value of each value, or null.</summary>
    public double[]? PValue { get; init; }

    /// <summary>The outcome of a category; null for any other kind.</summary>
    public string? Label { get; private init; }

    /// <summary>Where one fit gives the results of several methods, the one that this is of; otherwise null.</summary>
    public string? Method { get; init; }

    /// <summary>The truth that scores this target. Its own name, unless it is a second estimate of something.</summary>
    public string TruthName { get; init; }

    /// <summary>
    /// On a truth: it scores the model's target of this other name, on its own elements and under its own name. A generator can
    /// so score part of a vector, by a division that models must not see.
    /// </summary>
    public string? Scores { get; init; }

    /// <summary>On a truth that <see cref="Scores"/> a target: that target's intervals are not meant to hold it.</summary>
    public bool IgnoresIntervals { get; init; }

    /// <summary>The levels, in order, of the quantiles that the values describe. Null for effects on the mean.</summary>
    public IReadOnlyList<double>? Quantiles { get; init; }

    /// <summary>On a truth: gives the values that score a target which has <see cref="Quantiles"/>, from those levels.</summary>
    public Func<IReadOnlyList<double>, double[]>? AtQuantiles { get; init; }

    /// <summary>
    /// The values are a surface over this plane: a square grid of cells, with the first axis running fastest. A report then
    /// draws it.
    /// </summary>
    public Box? Plane { get; init; }

    /// <summary>The values are standardised residuals of these fitted values. A report then plots the two together.</summary>
    public double[]? Fitted { get; init; }

    /// <summary>A single number.</summary>
    public static Target Scalar(string name, double value) => new(name, TargetKind.Numbers, null, [value]);

    /// <summary>One number for each element.</summary>
    public static Target Vector(string name, IReadOnlyList<string> elements, double[] values) =>
        new(name, TargetKind.Numbers, elements, values);

    /// <summary>A partition. Clusters are renumbered from 1 in order of first appearance.</summary>
    public static Target Partition(string name, IReadOnlyList<string> elements, IReadOnlyList<int> clusters)
    {
        var numbers = new Dictionary<int, int>();
        var values = new double[clusters.Count];
        for (var i = 0; i < values.Length; i++)
        {
            numbers.TryAdd(clusters[i], numbers.Count + 1);
            values[i] = numbers[clusters[i]];
        }

        return new(name, TargetKind.Partition, elements, values);
    }

    /// <summary>An outcome such as a decision. It has no number, so its one value is NaN.</summary>
    public static Target Category(string name, string label) =>
        new(name, TargetKind.Category, null, [double.NaN]) { Label = label };

    /// <summary>A subset of the elements.</summary>
    public static Target Selection(string name, IReadOnlyList<string> elements, IEnumerable<bool> selected) =>
        new(name, TargetKind.Selection, elements, [.. selected.Select(chosen => chosen ? 1.0 : 0.0)]);

    /// <summary>A subset that is not known of every element: each flag is 1, 0, or NaN where it is missing.</summary>
    public static Target PartialSelection(string name, IReadOnlyList<string> elements, double[] flags) =>
        new(name, TargetKind.Selection, elements, flags);
}
