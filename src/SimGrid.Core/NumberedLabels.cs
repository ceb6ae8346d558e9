using System.Collections;
using System.Globalization;

namespace SimGrid.Core;

/// <summary>The labels "1", "2", ..., made on demand.</summary>
/// <param name="count">How many labels there are.</param>
public sealed class NumberedLabels(int count) : IReadOnlyList<string>
{
    /// <inheritdoc/>
    public int Count => count;

    /// <inheritdoc/>
    public string this[int index] => (uint)index < count
        ? (index + 1).ToString(CultureInfo.InvariantCulture)
        : throw new ArgumentOutOfRangeException(nameof(index));

    /// <inheritdoc/>
    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
