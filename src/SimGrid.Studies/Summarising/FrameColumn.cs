using SimGrid.Core;
using SimGrid.Scripts.Values;

namespace SimGrid.Studies.Summarising;

/// <summary>A column that is being filled for a script. A row that is never set is missing.</summary>
internal sealed class FrameColumn
{
    private readonly OrderedDictionary<string, int> _levels = [];
    private readonly double[] _numbers;
    private ValueKind? _kind;

    public FrameColumn(int rows)
    {
        _numbers = new double[rows];
        Array.Fill(_numbers, double.NaN);
    }

    /// <summary>All the rows that have a value have the same one.</summary>
    public bool IsConstant => _numbers.Where(number => !double.IsNaN(number)).Distinct().Count() <= 1;

    public ScriptValue Whole => new(_kind ?? ValueKind.Real, _numbers) { Levels = [.. _levels.Keys] };

    /// <summary>The first value that is not missing.</summary>
    public ScriptValue First =>
        Whole with { Numbers = [_numbers.FirstOrDefault(number => !double.IsNaN(number), double.NaN)], IsScalar = true };

    public void Set(int row, double number, TargetKind kind = TargetKind.Numbers)
    {
        var own = kind switch
        {
            TargetKind.Selection => ValueKind.Flag,
            TargetKind.Partition => ValueKind.Whole,
            _ => ValueKind.Real,
        };
        if (double.IsNaN(number))
        {
            return;
        }

        if (_kind == ValueKind.Text)
        {
            Set(row, Inputs.Documents.Scalars.Canonical(number));
            return;
        }

        _kind = _kind is null || _kind == own ? own : ValueKind.Real;
        _numbers[row] = number;
    }

    /// <summary>Any numbers in the column become text too, as they would in R.</summary>
    public void Set(int row, string text)
    {
        if (_kind != ValueKind.Text)
        {
            _kind = ValueKind.Text;
            for (var earlier = 0; earlier < row; earlier++)
            {
                Set(earlier, _numbers[earlier]);
            }
        }

        _levels.TryAdd(text, _levels.Count);
        _numbers[row] = _levels[text];
    }
}
