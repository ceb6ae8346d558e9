using SimGrid.Numerics.Random;

namespace SimGrid.Scripts.Values;

/// <summary>The state that a call starts from. Stored results depend on every bit of it.</summary>
internal static class SeedWords
{
    public static void Fill(Span<int> words, UInt128 key)
    {
        var random = new RandomStream(key);
        foreach (ref var word in words)
        {
            // R's missing integer is the one 32-bit value left out.
            word = Math.Max(-int.MaxValue, (int)(random.NextBits() >> 32));
        }
    }
}
