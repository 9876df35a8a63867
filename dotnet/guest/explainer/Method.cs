using System.Collections.Generic;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using ICSharpCode.Decompiler.Disassembler;
using ICSharpCode.Decompiler.Metadata;

/// <summary>A method of one version.</summary>
sealed class Method(Module module, MethodDefinitionHandle handle)
{
    readonly MethodDefinition definition = module.File.Metadata.GetMethodDefinition(handle);
    string member;

    public Module Module => module;
    public MethodDefinitionHandle Handle => handle;
    public string Name => module.File.Metadata.GetString(definition.Name);
    public string[] Parameters => [.. definition.DecodeSignature(module.Names, null).ParameterTypes];
    public bool IsVirtual => definition.Attributes.HasFlag(MethodAttributes.Virtual);
    public string Member => member ??= module.Names.OfMember(handle);
    public string Key => $"{module.Name}|{Member}";

    /// <summary>The method's IL without what any rebuild changes: tokens, offsets and the numbers of locals.</summary>
    public List<string> Instructions()
    {
        var lines = new List<string>();
        if (definition.RelativeVirtualAddress == 0)
            return lines;
        var il = module.File.GetMethodBody(definition.RelativeVirtualAddress).GetILReader();
        while (il.RemainingBytes > 0)
        {
            var code = il.DecodeOpCode();
            var name = code.GetDisplayName();
            switch (code.GetOperandType())
            {
                case OperandType.Method or OperandType.Field or OperandType.Type or OperandType.Tok:
                    lines.Add($"{name} {module.Names.OfMember(MetadataTokens.EntityHandle(il.ReadInt32()))}");
                    break;
                case OperandType.String:
                    lines.Add($"{name} {il.DecodeUserString(module.File.Metadata)}");
                    break;
                case OperandType.ShortI:
                    lines.Add($"{name} {il.ReadSByte()}");
                    break;
                case OperandType.I or OperandType.ShortR:
                    lines.Add($"{name} {il.ReadInt32()}");
                    break;
                case OperandType.I8 or OperandType.R:
                    lines.Add($"{name} {il.ReadInt64()}");
                    break;
                default:
                    il.SkipOperand(code);
                    if (code != ILOpCode.Nop)
                        lines.Add(name.Contains("loc") ? name.Split('.')[0] : name.Replace(".s", ""));
                    break;
            }
        }
        return lines;
    }
}
