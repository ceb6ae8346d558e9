using System.Collections;

namespace SimGrid.Studies.Measuring;

/// <summary>A list that grows without copying itself, so that a million values take the room of a million and no more.</summary>
public sealed class Chunks<T> : IReadOnlyList<T>
{
    private const int Shift = 12;
    private const int Size = 1 << Shift;

    private readonly List<List<T>> _chunks = [];

    public int Count { get; private set; }

    public T this[int index]
    {
        get => _chunks[index >> Shift][index & (Size - 1)];
        internal set => _chunks[index >> Shift][index & (Size - 1)] = value;
    }

    internal void Add(T value)
    {
        if (Count % Size == 0)
        {
            _chunks.Add(new List<T>(_chunks.Count == 0 ? 0 : Size));
        }

        _chunks[^1].Add(value);
        Count++;
    }

    public IEnumerator<T> GetEnumerator() => _chunks.SelectMany(chunk => chunk).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
