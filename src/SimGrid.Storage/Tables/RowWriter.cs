using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Tables;

/// <summary>Takes a table one cell at a time, left to right. Null is a missing value.</summary>
public abstract class RowWriter
{
    public abstract void Text(string? value);

    public abstract void Real(double? value);

    public abstract void Whole(int? value);

    public abstract void Flag(bool? value);

    public abstract void EndRow();

    /// <summary>Writes what must follow the last row.</summary>
    public virtual void Finish()
    {
    }

    /// <summary>Writes a level of a factor, whose type the column has.</summary>
    public void Level(FactorType type, object? value)
    {
        switch (type)
        {
            case FactorType.Whole:
                Whole((int?)value);
                break;
            case FactorType.Real:
                Real((double?)value);
                break;
            case FactorType.Flag:
                Flag((bool?)value);
                break;
            default:
                Text((string?)value);
                break;
        }
    }

    /// <summary>As R spells it, which pandas and DuckDB read too.</summary>
    protected static string Infinity(double value) => value > 0 ? "Inf" : "-Inf";
}
