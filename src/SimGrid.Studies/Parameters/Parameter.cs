using SimGrid.Inputs.Documents;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Parameters;

/// <summary>One key of a generator or model: how it is read, checked, spelled and described.</summary>
public abstract class Parameter(string name, string? byDefault)
{
    public string Name => name;

    /// <summary>The default in canonical form, or null if it has none.</summary>
    public string? Default => byDefault;

    public abstract FactorType FactorType { get; }

    /// <summary>The values it takes, in words.</summary>
    public abstract string Accepts { get; }

    internal abstract double Least { get; }

    /// <summary>Where a search that is given no upper end starts; null if it must be given one.</summary>
    internal virtual double? SearchUpTo => null;

    /// <summary>Warns of levels that were probably not meant as they are read.</summary>
    internal virtual void Review(IEnumerable<Node> levels)
    {
    }

    /// <summary>The type of a column that holds these levels.</summary>
    internal virtual FactorType TypeOf(IReadOnlyList<Setting> levels) => FactorType;

    internal abstract bool Allows(double value);

    /// <summary>Whether it takes values below (-1) or above (1) this one.</summary>
    internal bool AllowsBeyond(double value, int side) =>
        Allows(value + side) || Allows(side < 0 ? Math.BitDecrement(value) : Math.BitIncrement(value));

    internal abstract Setting Read(Node node);

    internal abstract void Assign(object parameters, object? value);
}

/// <summary>A value that a user gave a parameter, and its canonical text.</summary>
internal sealed record Setting(Parameter Parameter, Node Node, object? Value, string? Text)
{
    /// <summary>How tables show it.</summary>
    public string? Label { get; init; } = Text;

    /// <summary>
    /// What tells it from other values of the same text, as 1.0 from 1 or a tuple from a list. It decides whether a stored fit is
    /// current, and enters no stream. Null for a plain value.
    /// </summary>
    public string? Form { get; init; }
}
