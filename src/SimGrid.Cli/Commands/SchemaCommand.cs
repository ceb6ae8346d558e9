using System.Text.Encodings.Web;
using System.Text.Json;
using SimGrid.Studies.Parameters;

namespace SimGrid.Cli.Commands;

internal sealed class SchemaCommand() : SimGridCommand("schema", "Prints the JSON Schema of study files, for an editor.")
{
    public override Task<ExitCode> Execute(Invocation call)
    {
        var options = new JsonSerializerOptions
        {
            WriteIndented = true,
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            NewLine = "\n",
        };
        call.Terminal.Out.WriteLine(StudySchema.Of(call.Catalog).ToJsonString(options));
        return Task.FromResult(ExitCode.Done);
    }
}
