using SimGrid.Core;

namespace SimGrid.Cli.Commands;

internal sealed class ListCommand() : SimGridCommand("list", "Lists the generators and models.")
{
    public override Task<ExitCode> Execute(Invocation call)
    {
        var output = call.Terminal.Out;
        var components = call.Catalog.Components;
        var width = components.Max(component => component.Name.Length);
        foreach (var group in components.GroupBy(component => component is IGenerator).OrderByDescending(group => group.Key))
        {
            output.WriteLine(group.Key ? "Generators" : "Models");
            foreach (var component in group)
            {
                output.WriteLine($"  {component.Name.PadRight(width)}  {component.Summary}");
            }

            output.WriteLine();
        }

        output.WriteLine(
            "'simgrid describe NAME' gives the parameters of one; "
            + $"'simgrid describe {DescribeCommand.File}' those of your own data.");
        return Task.FromResult(ExitCode.Done);
    }
}
