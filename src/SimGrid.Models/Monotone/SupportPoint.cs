using System.Runtime.Intrinsics;

namespace SimGrid.Models.Monotone;

/// <summary>A marked point (ξ, δ). The surface is at least its level wherever every covariate has reached it.</summary>
internal readonly struct SupportPoint(Vector256<float> at, Height height)
{
    /// <summary>The coordinate of a covariate outside a point's subset, which every row has reached.</summary>
    public const float Absent = -1;

    public readonly Vector256<float> At = at;
    public readonly Height Height = height;

    public static Vector256<float> Origin => Vector256.Create(Absent);

    public float Level => Height.Level;

    /// <summary>A bit for each covariate of the process that it belongs to.</summary>
    public int Subset => (int)Vector256.GreaterThan(At, Origin).ExtractMostSignificantBits();
}

/// <summary>A level, measured from δmin, with the (1 + level)^p that the discrepancy needs of it.</summary>
internal readonly record struct Height(float Level, double Power)
{
    public static Height Floor => new(0, 1);

    public static Height Of(float level, double p) => new(level, p == 1 ? 1.0 + level : Math.Pow(1.0 + level, p));
}
