namespace SimGrid.Models.Monotone;

/// <summary>
/// A birth, a death or a shift, which is a death and a birth at once. A split is a shift with the birth of a partner, and a
/// merge is a shift with the death of one. The partner always comes after the removed point in order of level.
/// </summary>
internal struct Move
{
    public const int None = -1;

    /// <summary>The index of the point that goes, or <see cref="None"/>.</summary>
    public int Removed;

    public bool Adds;
    public SupportPoint Added;

    public bool Splits;
    public SupportPoint AddedPartner;

    public bool Merges;
    public int RemovedPartner;

    /// <summary>The acceptance ratio without the likelihood and the discrepancies.</summary>
    public double Ratio;

    public readonly bool Removes => Removed >= 0;

    public readonly bool HasPartner => Splits || Merges;

    /// <summary>The index of the last point that goes, or <see cref="None"/>.</summary>
    public readonly int LastRemoved => Merges ? RemovedPartner : Removed;

    /// <summary>The first half of a split or merge: the partner's birth or death.</summary>
    public readonly Move PartnerAlone() =>
        new() { Removed = Merges ? RemovedPartner : None, Adds = Splits, Added = AddedPartner };

    /// <summary>The second half.</summary>
    public readonly Move WithoutPartner() => new() { Removed = Removed, Adds = Adds, Added = Added };
}
