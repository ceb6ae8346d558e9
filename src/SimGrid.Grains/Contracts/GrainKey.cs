using System.Globalization;

namespace SimGrid.Grains.Contracts;

/// <summary>Names a grain by the silo that it lives on, the run that it belongs to, and its part in that run.</summary>
internal readonly record struct GrainKey(string Silo, long Run, string Name)
{
    public static GrainKey Parse(string text) => text.Split('|', 3) is [var silo, var run, var name]
        ? new GrainKey(silo, long.Parse(run, CultureInfo.InvariantCulture), name)
        : throw new FormatException("A grain's key has three parts.");

    /// <summary>The key of a grain that does a part of this one's work, on the same silo.</summary>
    public GrainKey Below(string part) => this with { Name = $"{Name}/{part}" };

    public T Grain<T>(IGrainFactory grains)
        where T : IGrainWithStringKey => grains.GetGrain<T>(string.Create(CultureInfo.InvariantCulture, $"{Silo}|{Run}|{Name}"));
}
