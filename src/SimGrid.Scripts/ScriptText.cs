using System.Text;
using System.Text.Unicode;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts;

/// <summary>Puts an R script into UTF-8. R would stop reading at the first other byte, and run the part before it.</summary>
internal static class ScriptText
{
    /// <summary>Python has its own rule for naming an encoding, and refuses a file that breaks it.</summary>
    public static InputFile AsRun(InputFile script, Language language, Action<Problem> warn)
    {
        if (language != Language.R || Utf8.IsValid(script.Content))
        {
            return script;
        }

        return new InputFile(script.Name, Encoding.UTF8.GetBytes(TextFile.Decode(script.Content, script.Name, warn)));
    }
}
