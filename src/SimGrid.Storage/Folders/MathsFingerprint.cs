namespace SimGrid.Storage.Folders;

/// <summary>
/// A digest of what this machine's C library gives for the functions that models use. Libraries, their versions, and their
/// routines for one processor or another each round a few results in a thousand differently.
/// </summary>
internal static class MathsFingerprint
{
    private const int Points = 20_000;

    // Fowler, Noll and Vo's hash, taken a word at a time.
    private const ulong Offset = 14695981039346656037, Prime = 1099511628211;

    public static string Compute()
    {
        var hash = Offset;
        for (var point = 1; point <= Points; point++)
        {
            var share = point / (Points + 1.0);
            var wide = 40 * (share - 0.5);
            ReadOnlySpan<double> values =
            [
                Math.Exp(wide), Math.Log(3 * share), Math.Log10(3 * share), Math.Pow(3 * share, wide), Math.Sin(wide),
                Math.Cos(wide), Math.Tan(wide), Math.Tanh(wide / 8), Math.Atan(wide), Math.Acos(share),
            ];
            foreach (var value in values)
            {
                hash = (hash ^ BitConverter.DoubleToUInt64Bits(value)) * Prime;
            }
        }

        return $"{(uint)(hash ^ (hash >> 32)):x8}";
    }
}
