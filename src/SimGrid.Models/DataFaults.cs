using SimGrid.Core;

namespace SimGrid.Models;

internal static class DataFaults
{
    /// <summary>Fails a fit that was started on data which its model refuses.</summary>
    public static void ThrowIfAny(IEnumerable<string> faults)
    {
        var found = faults.ToList();
        if (found.Count > 0)
        {
            throw new FitException(string.Join("; ", found));
        }
    }
}
