package mbrfs.system;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The syntax of grub.cfg. Words lose their quotes, and a variable stays in them as {@code ${name}}.
 */
final class GrubScript {
  /** A piece of a script. */
  sealed interface Node {}

  /** It has at least one word. */
  record Command(List<String> words) implements Node {}

  /**
   * An {@code if} or a loop, which takes one of its ways. A way may be empty.
   *
   * @param test where one command chooses between the first way and the others, its words
   */
  record Choice(List<List<Node>> ways, List<String> test) implements Node {
    Choice(List<List<Node>> ways) {
      this(ways, List.of());
    }
  }

  /** A function, a menu entry or a submenu. */
  record Block(List<String> words, List<Node> body) implements Node {}

  private record Token(String text, boolean bare) {
    boolean is(String word) {
      return bare && text.equals(word);
    }
  }

  private static final class Malformed extends Exception {}

  private static final Token BREAK = new Token(";", true);
  private static final int MAX_DEPTH = 32;
  private static final Set<String> CLOSERS =
      Set.of("then", "elif", "else", "fi", "do", "done", "}");

  private final String text;
  private final List<Token> tokens = new ArrayList<>();
  private int at;
  private int next;

  private GrubScript(String text) {
    this.text = text;
  }

  /** Empty where the syntax is wrong. */
  static Optional<List<Node>> parse(String text) {
    GrubScript script = new GrubScript(text);
    try {
      script.scan();
      List<Node> nodes = script.sequence(0);
      return script.next < script.tokens.size() ? Optional.empty() : Optional.of(nodes);
    } catch (Malformed e) {
      return Optional.empty();
    }
  }

  private void scan() throws Malformed {
    while (at < text.length()) {
      char c = text.charAt(at);
      if (c == '#') {
        int end = text.indexOf('\n', at);
        at = end < 0 ? text.length() : end;
      } else if (text.startsWith("\\\n", at)) {
        at += 2;
      } else if (endsWord(c)) {
        at++;
        if (c > ' ' || c == '\n') {
          tokens.add(c == '\n' ? BREAK : new Token(String.valueOf(c), true));
        }
      } else {
        word();
      }
    }
  }

  private static boolean endsWord(char c) {
    return " \t\r\n;{}".indexOf(c) >= 0;
  }

  private void word() throws Malformed {
    StringBuilder word = new StringBuilder();
    int start = at;
    while (at < text.length() && !endsWord(text.charAt(at))) {
      char c = take();
      switch (c) {
        case '\'' -> word.append(upTo('\''));
        case '"' -> quoted(word);
        case '$' -> variable(word);
        case '\\' -> escaped(word);
        case '|', '&', '<', '>' -> throw new Malformed();
        default -> word.append(c);
      }
    }
    tokens.add(new Token(word.toString(), text.substring(start, at).contentEquals(word)));
  }

  private char take() throws Malformed {
    if (at >= text.length()) {
      throw new Malformed();
    }
    return text.charAt(at++);
  }

  private String upTo(char closer) throws Malformed {
    int end = text.indexOf(closer, at);
    if (end < 0) {
      throw new Malformed();
    }
    String between = text.substring(at, end);
    at = end + 1;
    return between;
  }

  private void escaped(StringBuilder word) throws Malformed {
    char c = take();
    if (c != '\n') {
      word.append(c);
    }
  }

  private void quoted(StringBuilder word) throws Malformed {
    for (char c = take(); c != '"'; c = take()) {
      if (c == '$') {
        variable(word);
      } else if (c == '\\' && at < text.length() && "$\"\\\n".indexOf(text.charAt(at)) >= 0) {
        escaped(word);
      } else {
        word.append(c);
      }
    }
  }

  private void variable(StringBuilder word) throws Malformed {
    word.append("${");
    if (text.startsWith("{", at)) {
      at++;
      word.append(upTo('}'));
    } else {
      while (at < text.length()
          && (Character.isLetterOrDigit(text.charAt(at)) || text.charAt(at) == '_')) {
        word.append(take());
      }
    }
    word.append('}');
  }

  private boolean sees(String word) {
    return next < tokens.size() && tokens.get(next).is(word);
  }

  private boolean accept(String word) {
    boolean seen = sees(word);
    next += seen ? 1 : 0;
    return seen;
  }

  private void expect(String word) throws Malformed {
    if (!accept(word)) {
      throw new Malformed();
    }
  }

  private List<Node> sequence(int depth) throws Malformed {
    if (depth > MAX_DEPTH) {
      throw new Malformed();
    }
    List<Node> nodes = new ArrayList<>();
    while (next < tokens.size() && CLOSERS.stream().noneMatch(this::sees)) {
      if (accept("if")) {
        conditional(nodes, depth + 1);
      } else if (sees("for") || sees("while") || sees("until")) {
        loop(nodes, depth + 1);
      } else if (!accept(";")) {
        nodes.add(command(depth + 1));
      }
    }
    return nodes;
  }

  /** Each test is a command too, and may be a search. It stands before the choice that it makes. */
  private void conditional(List<Node> nodes, int depth) throws Malformed {
    List<Node> tests = sequence(depth);
    List<List<Node>> ways = new ArrayList<>();
    expect("then");
    ways.add(sequence(depth));
    List<String> test =
        tests.size() == 1 && tests.get(0) instanceof Command only ? only.words() : List.of();
    while (accept("elif")) {
      List<Node> way = sequence(depth);
      // What a later test does may also reach the ways behind it.
      tests.add(new Choice(List.of(List.copyOf(way), List.of())));
      expect("then");
      way.addAll(sequence(depth));
      ways.add(way);
    }
    ways.add(accept("else") ? sequence(depth) : List.of());
    expect("fi");
    // A command whose failure is provided for does not have to succeed.
    nodes.add(new Choice(List.of(tests)));
    nodes.add(new Choice(ways, test));
  }

  private void loop(List<Node> nodes, int depth) throws Malformed {
    // The head of a for is kept as a command, since it sets a variable.
    boolean isFor = !accept("while") && !accept("until");
    List<Node> body = new ArrayList<>(isFor ? List.of(command(depth)) : List.of());
    body.addAll(sequence(depth));
    expect("do");
    body.addAll(sequence(depth));
    expect("done");
    nodes.add(new Choice(List.of(body, List.of())));
  }

  private Node command(int depth) throws Malformed {
    List<String> words = new ArrayList<>();
    while (next < tokens.size() && !sees(";") && !sees("{") && !sees("}")) {
      words.add(tokens.get(next++).text());
    }
    if (words.isEmpty()) {
      throw new Malformed();
    }
    while (words.get(0).equals("function") && sees(";")) {
      next++;
    }
    if (!accept("{")) {
      return new Command(words);
    }
    List<Node> body = sequence(depth);
    expect("}");
    return new Block(words, body);
  }
}
