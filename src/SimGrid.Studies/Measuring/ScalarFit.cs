namespace SimGrid.Studies.Measuring;

/// <summary>What one fit gave of a scalar target. NaN is missing.</summary>
public readonly record struct ScalarFit(double Estimate, double Truth, double Se, double Lower, double Upper, double PValue)
{
    public bool HasEstimate => !double.IsNaN(Estimate);

    public bool HasTruth => !double.IsNaN(Truth);

    public bool HasError => HasEstimate && HasTruth;

    public bool HasSe => !double.IsNaN(Se);

    public bool HasInterval => !double.IsNaN(Lower) && !double.IsNaN(Upper);

    /// <summary>A one-sided interval has none.</summary>
    public bool HasWidth => double.IsFinite(Lower) && double.IsFinite(Upper);

    public bool HasPValue => !double.IsNaN(PValue);

    /// <summary>Without a truth, the estimate itself, which has the same spread.</summary>
    public double Error => HasTruth ? Estimate - Truth : Estimate;

    public double Covers(double value) => Lower <= value && value <= Upper ? 1 : 0;

    /// <summary>With an interval that reaches this many standard errors from the estimate.</summary>
    internal ScalarFit WithIntervalOf(double multiplier) =>
        this with { Lower = Estimate - (multiplier * Se), Upper = Estimate + (multiplier * Se) };
}
