// Every choice here is settled by a few tokens of lookahead, which keeps parsing linear in the length of the rule.
// Where a query's condition could either go on or end, it goes on.
grammar Pql;

options { caseInsensitive = true; }

// Telling these from a name and from the operator takes unbounded lookahead, so dev.usher.pql.Tokens marks them.
tokens { AGGREGATE, LET_IN }

root : argument EOF ;

argument : (parameters '=>')? expression ;
parameters : '(' name (',' name)? ')' | name ;

expression : conjunction (OR conjunction)* ;
conjunction : negation (AND negation)* ;
negation : (NOT | '!') negation | comparison ;
comparison : additive (operator additive | OCCURS when)? ;
operator : comparator | IN | NOT_IN | LIKE ;
comparator : '=' | '!=' | '<' | '<=' | '>' | '>=' ;
additive : product (signs+=('+' | '-') product)* ;
product : operand (signs+=('*' | '/' | '%') operand)* ;

operand
    : '-' operand                                     # negative
    | kind=(SELECT | EXISTS | FORALL) bindings        # query
    | AGGREGATE additive OVER bindings                # over
    | LET name '=' expression LET_IN expression       # let
    | path                                            # plain
    ;

bindings : binding (',' binding)* ;
binding : name FROM path ((WHERE | ':') expression)? ;

path : (atom | keyword) suffix* ;
suffix : '.' member arguments? | '[' expression ']' ;
arguments : '(' (argument (',' argument)*)? ')' ;

atom
    : STRING                                                    # string
    | NUMBER                                                    # number
    | (TRUE | FALSE)                                            # truth
    | PARAMETER                                                 # parameter
    | CARETS (NAME | QUOTED_NAME)?                              # outer
    | CHAIN '(' path ',' member ',' '[' step (',' step)* ']' ')'  # chain
    | function=(NAME | COUNT | EXISTS) arguments                # call
    | (NAME | QUOTED_NAME)                                      # word
    | '(' expression ')'                                        # group
    | '[' (expression (',' expression)*)? ']'                   # list
    | '{' (pair (',' pair)*)? '}'                               # object
    ;

pair : STRING ':' expression ;

step : name ':' WHAT '(' expression ')' qualifier* ;
qualifier : WHEN '(' when ')' | COUNT '(' NUMBER ')' | WHERE '(' expression ')' ;

when
    : (comparator NUMBER NAME)? relation=(BEFORE | AFTER | FROM) time
    | relation=BETWEEN time AND time
    | relation=ON time
    | period
    | atom suffix*
    ;

time : period | path ;
period : which=(THIS | LAST | NEXT) NAME ;

member : name | QUOTED_NAME | AND | OR | NOT | TRUE | FALSE ;
name : NAME | keyword ;
keyword
    : AFTER | BEFORE | BETWEEN | CHAIN | COUNT | EXISTS | FORALL | FROM | IN | LAST | LET | LIKE | NEXT | NOT_IN
    | OCCURS | ON | OVER | SELECT | THIS | WHAT | WHEN | WHERE
    ;

AFTER : 'after' ;
AND : 'and' ;
BEFORE : 'before' ;
BETWEEN : 'between' ;
CHAIN : 'chain' ;
COUNT : 'count' ;
EXISTS : 'exists' ;
FALSE : 'false' ;
FORALL : 'forall' ;
FROM : 'from' ;
IN : 'in' ;
LAST : 'last' ;
LET : 'let' ;
LIKE : 'like' ;
NEXT : 'next' ;
NOT : 'not' ;
NOT_IN : 'notIn' ;
OCCURS : 'occurs' ;
ON : 'on' ;
OR : 'or' ;
OVER : 'over' ;
SELECT : 'select' ;
THIS : 'this' ;
TRUE : 'true' ;
WHAT : 'what' ;
WHEN : 'when' ;
WHERE : 'where' ;

NAME options { caseInsensitive = false; } : [\p{L}_] [\p{L}0-9_]* ;
QUOTED_NAME : '`' (~[`\r\n] | '``')+ '`' ;
STRING : '"' (~["\\\r\n] | '\\' ~[\r\n])* '"' | '\'' (~['\\\r\n] | '\\' ~[\r\n])* '\'' ;
NUMBER : [0-9]+ ('.' [0-9]+)? ('e' [+-]? [0-9]+)? ;
PARAMETER : '$' [01] ;
CARETS : '^'+ ;

SPACE : [\p{White_Space}\uFEFF]+ -> skip ;
STRAY : '==' | '<>' | '&&' | '||' | . ;
