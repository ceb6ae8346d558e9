using System.CommandLine;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Tables;

namespace SimGrid.Cli.Commands;

/// <summary>Where a table for programs goes: to standard output as text, or with <c>--typed</c> to a file.</summary>
internal sealed class ExactOutput(Invocation call, Option<string> typed) : IDisposable
{
    private BinaryWriter? _file;

    public bool IsJson { get; init; }

    public static Option<string> AddTyped(SimGridCommand command) => command.Takes<string>(
        "--typed", "FILE", "Writes the table there with its types, in the form that the R and Python packages read.");

    public RowWriter Open(IReadOnlyList<TableColumn> columns)
    {
        if (call.Get(typed) is not { } path)
        {
            string[] header = [.. columns.Select(column => column.Name)];
            return IsJson ? new JsonRowWriter(call.Terminal.Out, header) : new CsvRowWriter(call.Terminal.Out, header);
        }

        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path))
        {
            throw new InputException(new Place(typed.Name), $"give a file to write, not {Wording.Quote(path)}");
        }

        _file = new BinaryWriter(File.Create(path));
        return new TypedRowWriter(_file, columns);
    }

    public void Dispose() => _file?.Dispose();
}
