using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using SimGrid.Core;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Tuning;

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
            group.ToList().ForEach(component => output.WriteLine($"  {component.Name.PadRight(width)}  {component.Summary}"));
            output.WriteLine();
        }

        output.WriteLine(
            $"'simgrid describe NAME' gives the parameters of one; 'simgrid describe {DescribeCommand.File}' "
            + "those of your own data.");
        return Task.FromResult(ExitCode.Done);
    }
}

internal sealed class DescribeCommand : SimGridCommand
{
    public const string File = "file";

    private static readonly Dictionary<string, (string Summary, Type Keys)> Topics = new()
    {
        [File] = ("The keys of 'data' for a table of your own.", typeof(DataFileParameters)),
        ["tune"] = ("The keys of a tuned parameter. 'with' may stand beside them, to set others in the tuning fits.",
            typeof(TuneParameters)),
    };

    private readonly Argument<string> _name;

    public DescribeCommand()
        : base("describe", "Shows a generator's or model's parameters, defaults and targets.") =>
        _name = Needs("NAME", "A generator or a model; or 'file' or 'tune' for the keys of those.");

    public override Task<ExitCode> Execute(Invocation call)
    {
        var output = call.Terminal.Out;
        var name = call.Get(_name);
        var component = call.Catalog.Components.FirstOrDefault(known => known.Name == name);
        if (component is null && !Topics.ContainsKey(name))
        {
            throw new InputException(
                new Place("simgrid describe"),
                Wording.Unknown(
                    "generator or model", name, [.. call.Catalog.Components.Select(known => known.Name), .. Topics.Keys]));
        }

        output.WriteLine(component is null
            ? Topics[name].Summary
            : $"{name} ({(component is IGenerator ? "generator" : "model")}, version {component.Version})\n{component.Summary}");
        output.WriteLine("\nParameters");
        foreach (var parameter in new ParameterSchema(component?.ParameterType ?? Topics[name].Keys).Parameters)
        {
            output.WriteLine(
                $"  {parameter.Name}: {parameter.Accepts}{(parameter.Default is { } value ? $"; default {value}" : "")}");
            output.WriteLine($"      {parameter.Summary}");
        }

        Section(component is IGenerator ? "Known truths" : "Targets",
            [.. component?.Targets.Select(each => (each.Name, each.Summary)) ?? []]);
        Section("Figures, under the target 'fit'",
            [.. (component as IModel)?.Figures.Select(each => (each.Name, each.Summary)) ?? []]);
        return Task.FromResult(ExitCode.Done);

        void Section(string title, List<(string Name, string Summary)> items)
        {
            output.Write(items.Count > 0 ? $"\n{title}\n" : "");
            items.ForEach(
                item => output.WriteLine($"  {item.Name.PadRight(items.Max(each => each.Name.Length))}  {item.Summary}"));
        }
    }
}

internal sealed class SchemaCommand() : SimGridCommand("schema", "Prints the JSON Schema of study files, for an editor.")
{
    public override Task<ExitCode> Execute(Invocation call)
    {
        var options =
            new JsonSerializerOptions
            {
                WriteIndented = true,
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                NewLine =
                "\n"
            };
        call.Terminal.Out.WriteLine(StudySchema.Of(call.Catalog).ToJsonString(options));
        return Task.FromResult(ExitCode.Done);
    }
}
