// Lists methods' IL with names in place of tokens and offsets, so that two builds can be compared line by line.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;
using System.Reflection.Emit;

static class BenchIl
{
    const int MostMethods = 250,
        MostCharacters = 400_000,
        LongestListing = 20_000;

    static readonly Dictionary<short, OpCode> codes = typeof(OpCodes)
        .GetFields()
        .Select(field => (OpCode)field.GetValue(null))
        .ToDictionary(code => code.Value);

    /// <summary>
    /// The root methods and their callees that ran, nearest first, each with its root. Callees are listed because
    /// samples miss inlined methods.
    /// </summary>
    public static IEnumerable<(MethodBase Method, MethodBase Caller, string Listing)> Reached(
        IEnumerable<MethodBase> roots,
        Func<MethodBase, bool> ran
    )
    {
        var seen = new HashSet<(Module, int)>();
        var queue = new Queue<(MethodBase Method, MethodBase Caller)>(roots.Select(root => (root, (MethodBase)null)));
        for (var characters = 0; queue.Count > 0 && seen.Count < MostMethods && characters < MostCharacters; )
        {
            var (method, caller) = queue.Dequeue();
            if (!seen.Add((method.Module, method.MetadataToken)))
                continue;
            var called = new List<MethodBase>();
            var listing = Listing(method, called);
            if (listing.Length > LongestListing)
                listing = listing.Substring(0, LongestListing);
            characters += listing.Length;
            yield return (method, caller, listing);
            var definitions = called
                .Where(callee => callee.DeclaringType?.IsArray == false)
                .Select(callee => callee.Module.ResolveMethod(callee.MetadataToken));
            foreach (var callee in definitions.Where(ran))
                queue.Enqueue((callee, caller ?? method));
        }
    }

    public static string Name(MemberInfo member)
    {
        if (member is Type type)
            return type.IsGenericParameter || type.DeclaringType == null
                ? Short(type)
                : Name(type.DeclaringType) + "." + Short(type);
        var name = member.DeclaringType == null ? member.Name : Name(member.DeclaringType) + "." + member.Name;
        return member is MethodBase method
            ? name + "(" + string.Join(", ", method.GetParameters().Select(one => Short(one.ParameterType))) + ")"
            : name;
    }

    static string Short(Type type) =>
        type.IsGenericType
            ? type.Name.Split('`')[0] + "<" + string.Join(", ", type.GetGenericArguments().Select(Short)) + ">"
            : type.Name;

    public static MemberInfo Resolve(Module module, int token, MethodBase within)
    {
        try
        {
            return module.ResolveMember(
                token,
                within?.DeclaringType?.GetGenericArguments(),
                within is MethodInfo ? within.GetGenericArguments() : null
            );
        }
        catch (Exception)
        {
            // The member is in an assembly that cannot be loaded here.
            return null;
        }
    }

    static string Listing(MethodBase method, List<MethodBase> called)
    {
        var il = method.GetMethodBody()?.GetILAsByteArray() ?? new byte[0];
        var lines = new List<string>();
        for (var at = 0; at < il.Length; )
        {
            var code = codes[il[at] == 0xFE ? (short)(0xFE00 | il[at + 1]) : il[at]];
            at += code.Size;
            var (size, operand) = Operand(code.OperandType, il, at, method, called);
            at += size;
            // The ".s" suffix is dropped, because a short branch becomes a long one when the code around it grows.
            lines.Add(
                (code.Name.EndsWith(".s") ? code.Name.Substring(0, code.Name.Length - 2) : code.Name)
                    + (operand == "" ? "" : " " + operand)
            );
        }
        return string.Join("\n", lines);
    }

    static (int Size, string Text) Operand(
        OperandType type,
        byte[] il,
        int at,
        MethodBase method,
        List<MethodBase> called
    )
    {
        switch (type)
        {
            case OperandType.InlineNone:
                return (0, "");
            case OperandType.ShortInlineBrTarget:
                return (1, (sbyte)il[at] < 0 ? "back" : "ahead");
            case OperandType.InlineBrTarget:
                return (4, BitConverter.ToInt32(il, at) < 0 ? "back" : "ahead");
            case OperandType.ShortInlineI:
                return (1, ((sbyte)il[at]).ToString());
            case OperandType.ShortInlineVar:
                return (1, il[at].ToString());
            case OperandType.InlineVar:
                return (2, BitConverter.ToUInt16(il, at).ToString());
            case OperandType.InlineI:
                return (4, BitConverter.ToInt32(il, at).ToString());
            case OperandType.InlineI8:
                return (8, BitConverter.ToInt64(il, at).ToString());
            case OperandType.ShortInlineR:
                return (4, BenchRunner.Number(BitConverter.ToSingle(il, at)));
            case OperandType.InlineR:
                return (8, BenchRunner.Number(BitConverter.ToDouble(il, at)));
            case OperandType.InlineString:
                return (4, BenchRunner.Text(method.Module.ResolveString(BitConverter.ToInt32(il, at))));
            case OperandType.InlineSwitch:
                return (4 + 4 * BitConverter.ToInt32(il, at), BitConverter.ToInt32(il, at) + " ways");
            case OperandType.InlineSig:
                return (4, "");
        }
        var member = Resolve(method.Module, BitConverter.ToInt32(il, at), method);
        if (member is MethodBase callee)
            called.Add(callee);
        return (4, member == null ? "?" : Name(member));
    }
}
