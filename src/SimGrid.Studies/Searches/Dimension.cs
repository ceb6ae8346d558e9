using System.Globalization;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Searches;

public enum RangeScale
{
    Linear,
    Log,
    Sqrt,
}

/// <summary>
/// The values that one tuned parameter may take. A candidate holds each as a number: itself, or its place in a list of other
/// things. A search sees them as positions from 0 to 1.
/// </summary>
internal abstract record Dimension(Parameter Parameter)
{
    /// <summary>Its values have no order.</summary>
    public virtual bool IsCategory => false;

    /// <summary>All of a list, or the ends of a range.</summary>
    public abstract double[] Known { get; }

    /// <summary>In canonical form.</summary>
    public abstract string Text { get; }

    public abstract double ValueAt(double position);

    public abstract double PositionOf(double value);

    public abstract Setting SettingOf(double value);

    /// <summary>Whether the value is the lowest (-1) or the highest (1) that could be tried; 0 if neither.</summary>
    public abstract int EdgeAt(double value);

    public string Spell(double value) => IsCategory ? SettingOf(value).Label ?? "null" : Scalars.Canonical(value);
}

/// <param name="Numbers">The number that each setting is; null unless they all are numbers.</param>
internal sealed record ListedValues(Parameter Parameter, IReadOnlyList<Setting> Settings, double[]? Numbers)
    : Dimension(Parameter)
{
    private readonly double[] _ordered = [.. (Numbers ?? Places(Settings)).Order()];

    public override bool IsCategory => Numbers is null;

    public override double[] Known { get; } = Numbers ?? Places(Settings);

    public override string Text =>
        string.Join(' ', Numbers?.Select(Scalars.Canonical) ?? Settings.Select(each => each.Text ?? "null"));

    public override double ValueAt(double position) => _ordered[Math.Min((int)(position * _ordered.Length), _ordered.Length - 1)];

    public override double PositionOf(double value) => (Array.BinarySearch(_ordered, value) + 0.5) / _ordered.Length;

    public override Setting SettingOf(double value) => Settings[Array.IndexOf(Known, value)];

    // Of two values, each is an end.
    public override int EdgeAt(double value) =>
        IsCategory || _ordered.Length < 3 ? 0 : (value == _ordered[^1] ? 1 : 0) - (value == _ordered[0] ? 1 : 0);

    private static double[] Places(IReadOnlyList<Setting> settings) => [.. settings.Select((_, place) => (double)place)];
}

/// <param name="AsFloat">A whole value is spelt as 1.0 is, so that Python gets a float.</param>
internal sealed record ValueRange(
    Parameter Parameter, double Lower, double Upper, RangeScale Scale, bool IsWhole, bool AsFloat,
    Place Place) : Dimension(Parameter)
{
    private const double NearEnd = 0.005;

    public override double[] Known => [Lower, Upper];

    public override string Text =>
        $"from {Scalars.Canonical(Lower)} to {Scalars.Canonical(Upper)}, {Scale}{(IsWhole ? ", whole" : "")}".ToLowerInvariant();

    // Each whole number gets all that rounds to it, the ends too.
    private (double Low, double High) Ends => IsWhole ? (Lower - 0.5, Upper + 0.5) : (Lower, Upper);

    public override double ValueAt(double position)
    {
        var (low, high) = Ends;
        var value = Scale switch
        {
            RangeScale.Log => low * Math.Pow(high / low, position),
            RangeScale.Sqrt => double.Lerp(low, high, position * position),
            _ => double.Lerp(low, high, position),
        };

        // A choice can then be written out as tables show it.
        var rounded = IsWhole
            ? Math.Round(value)
            : double.Parse(value.ToString("G8", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Math.Clamp(rounded, Lower, Upper);
    }

    public override double PositionOf(double value)
    {
        var (low, high) = Ends;
        return Scale switch
        {
            RangeScale.Log => Math.Log(value / low) / Math.Log(high / low),
            RangeScale.Sqrt => Math.Sqrt((value - low) / (high - low)),
            _ => (value - low) / (high - low),
        };
    }

    public override Setting SettingOf(double value) => Parameter.Read(new ScalarNode(Place, BareWords.Spell(value, AsFloat)));

    public override int EdgeAt(double value) =>
        (value >= Upper || PositionOf(value) > 1 - NearEnd ? 1 : 0) - (value <= Lower || PositionOf(value) < NearEnd ? 1 : 0);
}
