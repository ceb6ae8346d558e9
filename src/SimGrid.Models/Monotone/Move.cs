namespace SimGrid.Models.Monotone;

/// <summary>A birth, a death or a shift, which is a death and a birth at once.</summary>
internal struct Move
{
    public const int None = -1;

    /// <summary>The index of the point that goes, or <see cref="None"/>.</summary>
    public int Removed;

    public bool Adds;
    public SupportPoint Added;

    /// <summary>The acceptance ratio without the likelihood and the discrepancies.</summary>
    public double Ratio;

    public readonly bool Removes => Removed >= 0;
}
