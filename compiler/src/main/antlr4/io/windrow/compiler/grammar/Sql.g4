// The SQL dialect. docs/sql.md is its manual.
grammar Sql;

options { caseInsensitive = true; }

script : ';'* (statement (';'+ statement)* ';'*)? EOF ;

singleExpression : expression EOF ;

statement
    : query (INTO OUTFILE STRING optionsClause?)? (CONFIG optionList)?               # selectStatement
    | EXPLAIN statement                                                             # explain
    | CREATE DATABASE ifNotExists? name                                             # createDatabase
    | DROP DATABASE ifExists? name CASCADE?                                         # dropDatabase
    | USE DATABASE? name                                                            # use
    | CREATE TABLE ifNotExists? objectName
        '(' tableElement (',' tableElement)* ','? ')' optionsClause?                # createTable
    | CREATE TABLE ifNotExists? objectName LIKE format=name? file                   # createTableLike
    | CREATE TABLE ifNotExists? objectName optionsClause? AS query                  # createTableAs
    | CREATE (OR REPLACE)? VIEW ifNotExists? objectName AS query                    # createView
    | DROP VIEW ifExists? objectName                                                # dropView
    | SHOW VIEWS                                                                    # showViews
    | SHOW CREATE VIEW objectName                                                   # showCreateView
    | DROP TABLE ifExists? objectName optionsClause?                                # dropTable
    | TRUNCATE TABLE? objectName                                                    # truncate
    | ALTER TABLE objectName ADD COLUMN? columnDefinition                           # addColumn
    | CREATE INDEX ifNotExists? name ON objectName '(' expressions ')' optionsClause? # createIndex
    | DROP INDEX ifExists? (objectName '.' name | name ON objectName)               # dropIndex
    | INSERT (OR? IGNORE)? INTO objectName ('(' name (',' name)* ')')?
        (VALUES row (',' row)* | query)                                             # insert
    | DELETE FROM objectName WHERE expression optionsClause?                        # delete
    | UPDATE objectName SET assignment (',' assignment)* (WHERE expression)?        # update
    | ERASE FROM objectName WHERE expression                                        # erase
    | LOAD DATA INFILE STRING INTO TABLE objectName optionsClause?                  # load
    | DEPLOY (OR REPLACE | ifNotExists)? objectName optionsClause? query            # deploy
    | DROP DEPLOYMENT ifExists? objectName version?                                 # dropDeployment
    | ROLLBACK DEPLOYMENT objectName (TO version)?                                  # rollBack
    | CHECK DEPLOYMENT objectName version?                                          # checkDeployment
    | CREATE AGGREGATE? FUNCTION ifNotExists? name optionsClause                    # createFunction
    | DROP FUNCTION ifExists? name                                                  # dropFunction
    | SHOW FUNCTIONS                                                                # showFunctions
    | CREATE SOURCE ifNotExists? name INTO TABLE? objectName optionsClause          # createSource
    | DROP SOURCE ifExists? name                                                    # dropSource
    | SHOW SOURCES                                                                  # showSources
    | CREATE TOKEN name GRANT grant (',' grant)*                                    # createToken
    | DROP TOKEN ifExists? name                                                     # dropToken
    | SHOW TOKENS                                                                   # showTokens
    | BACKUP TO STRING                                                              # backup
    | RESTORE FROM STRING                                                           # restore
    | CALL objectName row                                                           # callDeployment
    | SET (GLOBAL | SESSION | '@@' ((GLOBAL | SESSION) '.')?)? name '=' expression  # set
    | (DESC | DESCRIBE) objectName                                                  # describe
    | (DESC | DESCRIBE) file                                                        # describeFile
    | SHOW DATABASES                                                                # showDatabases
    | SHOW TABLES                                                                   # showTables
    | SHOW TABLE STATUS (LIKE STRING)?                                              # showTableStatus
    | SHOW CREATE TABLE objectName                                                  # showCreateTable
    | SHOW DEPLOYMENTS                                                              # showDeployments
    | SHOW DEPLOYMENT objectName                                                    # showDeployment
    | SHOW (GLOBAL | SESSION)? VARIABLES                                            # showVariables
    | SHOW COMPONENTS                                                               # showComponents
    | SHOW JOBS                                                                     # showJobs
    | SHOW JOB INTEGER                                                              # showJob
    | SHOW JOBLOG INTEGER                                                           # showJobLog
    | STOP JOB INTEGER                                                              # stopJob
    ;

version : VERSION INTEGER ;

grant : role=name ON (database=name | '*') ;

ifExists : IF EXISTS ;

ifNotExists : IF NOT EXISTS ;

tableElement : INDEX name? optionList | primaryKey names | columnDefinition ;

// The name is KEY, which stays a plain word everywhere else.
primaryKey : PRIMARY name ;

columnDefinition : name type (NOT NULL | NULL | DEFAULT operand | primaryKey)* ;

assignment : name '=' expression ;

optionsClause : OPTIONS optionList ;

optionList : '(' (option (',' option)*)? ')' ;

option : name '=' expression ;

row : '(' expressions ')' ;

query : with? queryTerm queryEnd ;

// It starts with a keyword, so that a parenthesis in an expression needs no long look ahead.
subquery : '(' with? select queryEnd ')' ;

with : WITH namedQuery (',' namedQuery)* ;

queryEnd : (UNION quantifier? queryTerm)* orderBy? (LIMIT limit=INTEGER (OFFSET offset=INTEGER)?)? ;

orderBy : ORDER BY sortItem (',' sortItem)* ;

namedQuery : name AS '(' query ')' ;

quantifier : ALL | DISTINCT ;

queryTerm : select | '(' query ')' ;

select
    : SELECT quantifier? selectItem (',' selectItem)* ','?
        (FROM from)?
        (WHERE where=expression)?
        (GROUP BY expressions)?
        (HAVING having=expression)?
        (windows qualify? | qualify windows?)?
    ;

windows : WINDOW namedWindow (',' namedWindow)* ;

qualify : QUALIFY expression ;

selectItem : (name '.' (name '.')?)? '*' excluded? | expression alias? ;

excluded : EXCLUDE (names | name) ;

names : '(' name (',' name)* ')' ;

alias : AS name | plainName ;

sortItem : expression (ASC | DESC)? (NULLS (FIRST | LAST))? ;

from : fromItem join* ;

fromItem : (objectName | file | LATERAL? '(' query ')') alias? | '(' from ')' ;

join
    : (',' | CROSS JOIN) fromItem
    | ASOF? kind=(LAST | LEFT | RIGHT | FULL | INNER)? OUTER? JOIN fromItem orderBy?
        (ON expression | USING names)
    ;

namedWindow : name AS window ;

window
    : name
    | '(' base=name?? (UNION fromItem (',' fromItem)*)? (PARTITION BY expressions)? orderBy?
        frame? (','? windowAttribute)* ')'
    ;

frame : (ROWS | ROWS_RANGE | RANGE) (BETWEEN bound AND bound | bound) ;

bound : CURRENT ROW | (UNBOUNDED | operand) OPEN? (PRECEDING | FOLLOWING) ;

windowAttribute
    : MAXSIZE operand
    | EXCLUDE (CURRENT_TIME | CURRENT_ROW | CURRENT ROW)
    | INSTANCE_NOT_IN_WINDOW
    ;

expressions : expression (',' expression)* ;

expression
    : operand predicate?                # test
    | (NOT | '!') expression            # not
    | expression op=XOR expression      # logical
    | expression op=AND expression      # logical
    | expression op=OR expression       # logical
    ;

predicate
    : op=('=' | '==' | '!=' | '<>' | '<' | '<=' | '>' | '>=') operand   # comparison
    | NOT? BETWEEN operand AND operand                                  # between
    | NOT? IN (subquery | '(' expressions ')')                          # in
    | NOT? op=(LIKE | ILIKE | RLIKE) operand (ESCAPE operand)?          # like
    | IS NOT? DISTINCT FROM operand                                     # distinctFrom
    | IS NOT? (NULL | TRUE | FALSE)                                     # is
    ;

// A right shift is two tokens, so that array<array<int>> can end.
operand
    : primary                                           # primaryOperand
    | operand '[' expression ']'                        # subscript
    | operand '::' type                                 # postfixCast
    | op=('-' | '+' | '~') operand                      # unary
    | operand op=('*' | '/' | '%' | DIV | MOD) operand  # binary
    | operand op='||' operand                           # binary
    | operand op=('+' | '-') operand                    # binary
    | operand (op='<<' | op='>' '>') operand            # binary
    | operand op='&' operand                            # binary
    | operand op='^' operand                            # binary
    | operand op='|' operand                            # binary
    ;

primary
    : (NULL | TRUE | FALSE | INTEGER | LONG | DECIMAL | FLOAT | DURATION | STRING)      # literal
    | INTERVAL (STRING TIME_UNIT? | (INTEGER | DECIMAL | '(' expression ')') TIME_UNIT) # interval
    | name STRING                                                                       # typedLiteral
    | EXISTS? subquery                                                                  # inner
    | name '(' (name | STRING) FROM expression ')'                                      # extract
    | '?'                                                                               # parameter
    | CASE subject=expression? when+ (ELSE otherwise=expression)? END                   # case
    | CAST '(' expression AS type ')'                                                   # cast
    | (ARRAY ('<' type '>')?)? '[' expressions? ']'                                     # array
    | name '(' (DISTINCT? argument (',' argument)*)? (IGNORE NULLS)? ')'
        (FILTER '(' WHERE filter=expression ')')? (OVER window)?                        # call
    | name ('.' name ('.' name)?)?                                                      # column
    | '(' expressions ')'                                                               # parenthesized
    ;

argument : '*' | expression ;

when : WHEN expression THEN expression ;

type : (ARRAY | name) PRECISION? ('<' type (',' type)? '>' | '(' INTEGER ')')? brackets* ;

brackets : '[' ']' ;

file : STRING optionsClause? ;
objectName : name ('.' name)? ;

// These words may start a clause, so as an alias they need AS.
name
    : plainName
    | CONFIG | CROSS | FULL | INNER | JOIN | LAST | LEFT | MOD | OUTER | RIGHT | ROWS
    | ROWS_RANGE
    ;

plainName
    : IDENTIFIER | QUOTED_IDENTIFIER
    | ADD | AGGREGATE | ALTER | BACKUP | CALL | CASCADE | CHECK | COLUMN | COMPONENTS | CURRENT
    | CURRENT_ROW | CURRENT_TIME | DATA | DATABASE | DATABASES | DEFAULT | DELETE | DEPLOY
    | DEPLOYMENT | DEPLOYMENTS | DESCRIBE | DROP | EXCLUDE | EXISTS | EXPLAIN | FIRST | FOLLOWING
    | FUNCTION | FUNCTIONS | GLOBAL | GRANT | IF | INDEX | INFILE | INSERT | INSTANCE_NOT_IN_WINDOW
    | JOB | JOBLOG | JOBS | LOAD | MAXSIZE | NULLS | OFFSET | OPEN | OPTIONS | OUTFILE | PRECEDING
    | REPLACE | RESTORE | ROLLBACK | ROW | SESSION | SET | SHOW | SOURCE | SOURCES | STATUS | STOP
    | TABLE | TABLES | TO | TOKEN | TOKENS | TRUNCATE | UNBOUNDED | USE | VALUES | VARIABLES
    | VERSION
    | ASOF | FILTER | IGNORE | INTERVAL | LATERAL | PRECISION | QUALIFY | RANGE | TIME_UNIT | USING
    | VIEW | VIEWS | ERASE | PRIMARY | UPDATE
    ;

ADD : 'ADD' ;
AGGREGATE : 'AGGREGATE' ;
ALL : 'ALL' ;
ALTER : 'ALTER' ;
AND : 'AND' ;
ARRAY : 'ARRAY' ;
AS : 'AS' ;
ASC : 'ASC' ;
ASOF : 'ASOF' ;
BACKUP : 'BACKUP' ;
BETWEEN : 'BETWEEN' ;
BY : 'BY' ;
CALL : 'CALL' ;
CASCADE : 'CASCADE' ;
CASE : 'CASE' ;
CAST : 'CAST' ;
CHECK : 'CHECK' ;
COLUMN : 'COLUMN' ;
COMPONENTS : 'COMPONENTS' ;
CONFIG : 'CONFIG' ;
CREATE : 'CREATE' ;
CROSS : 'CROSS' ;
CURRENT : 'CURRENT' ;
CURRENT_ROW : 'CURRENT_ROW' ;
CURRENT_TIME : 'CURRENT_TIME' ;
DATA : 'DATA' ;
DATABASE : 'DATABASE' ;
DATABASES : 'DATABASES' ;
DEFAULT : 'DEFAULT' ;
DELETE : 'DELETE' ;
DEPLOY : 'DEPLOY' ;
DEPLOYMENT : 'DEPLOYMENT' ;
DEPLOYMENTS : 'DEPLOYMENTS' ;
DESC : 'DESC' ;
DESCRIBE : 'DESCRIBE' ;
DISTINCT : 'DISTINCT' ;
DIV : 'DIV' ;
DROP : 'DROP' ;
ELSE : 'ELSE' ;
END : 'END' ;
ERASE : 'ERASE' ;
ESCAPE : 'ESCAPE' ;
EXCLUDE : 'EXCLUDE' ;
EXISTS : 'EXISTS' ;
EXPLAIN : 'EXPLAIN' ;
FALSE : 'FALSE' ;
FILTER : 'FILTER' ;
FIRST : 'FIRST' ;
FOLLOWING : 'FOLLOWING' ;
FROM : 'FROM' ;
FULL : 'FULL' ;
FUNCTION : 'FUNCTION' ;
FUNCTIONS : 'FUNCTIONS' ;
GLOBAL : 'GLOBAL' ;
GRANT : 'GRANT' ;
GROUP : 'GROUP' ;
HAVING : 'HAVING' ;
IF : 'IF' ;
IGNORE : 'IGNORE' ;
ILIKE : 'ILIKE' ;
IN : 'IN' ;
INDEX : 'INDEX' ;
INFILE : 'INFILE' ;
INNER : 'INNER' ;
INSERT : 'INSERT' ;
INSTANCE_NOT_IN_WINDOW : 'INSTANCE_NOT_IN_WINDOW' ;
INTERVAL : 'INTERVAL' ;
INTO : 'INTO' ;
IS : 'IS' ;
JOB : 'JOB' ;
JOBLOG : 'JOBLOG' ;
JOBS : 'JOBS' ;
JOIN : 'JOIN' ;
LAST : 'LAST' ;
LATERAL : 'LATERAL' ;
LEFT : 'LEFT' ;
LIKE : 'LIKE' ;
LIMIT : 'LIMIT' ;
LOAD : 'LOAD' ;
MAXSIZE : 'MAXSIZE' ;
MOD : 'MOD' ;
NOT : 'NOT' ;
NULL : 'NULL' ;
NULLS : 'NULLS' ;
OFFSET : 'OFFSET' ;
ON : 'ON' ;
OPEN : 'OPEN' ;
OPTIONS : 'OPTIONS' ;
OR : 'OR' ;
ORDER : 'ORDER' ;
OUTER : 'OUTER' ;
OUTFILE : 'OUTFILE' ;
OVER : 'OVER' ;
PARTITION : 'PARTITION' ;
PRECEDING : 'PRECEDING' ;
PRECISION : 'PRECISION' ;
PRIMARY : 'PRIMARY' ;
QUALIFY : 'QUALIFY' ;
RANGE : 'RANGE' ;
REPLACE : 'REPLACE' ;
RESTORE : 'RESTORE' ;
RIGHT : 'RIGHT' ;
RLIKE : 'RLIKE' ;
ROLLBACK : 'ROLLBACK' ;
ROW : 'ROW' ;
ROWS : 'ROWS' ;
ROWS_RANGE : 'ROWS_RANGE' ;
SELECT : 'SELECT' ;
SESSION : 'SESSION' ;
SET : 'SET' ;
SHOW : 'SHOW' ;
SOURCE : 'SOURCE' ;
SOURCES : 'SOURCES' ;
STATUS : 'STATUS' ;
STOP : 'STOP' ;
TABLE : 'TABLE' ;
TABLES : 'TABLES' ;
THEN : 'THEN' ;
TO : 'TO' ;
TOKEN : 'TOKEN' ;
TOKENS : 'TOKENS' ;
TRUE : 'TRUE' ;
TRUNCATE : 'TRUNCATE' ;
UNBOUNDED : 'UNBOUNDED' ;
UNION : 'UNION' ;
UPDATE : 'UPDATE' ;
USE : 'USE' ;
USING : 'USING' ;
VALUES : 'VALUES' ;
VARIABLES : 'VARIABLES' ;
VERSION : 'VERSION' ;
VIEW : 'VIEW' ;
VIEWS : 'VIEWS' ;
WHEN : 'WHEN' ;
WHERE : 'WHERE' ;
WINDOW : 'WINDOW' ;
WITH : 'WITH' ;
XOR : 'XOR' ;

TIME_UNIT
    : ('MILLISECOND' | 'SECOND' | 'MINUTE' | 'HOUR' | 'DAY' | 'WEEK' | 'MONTH' | 'QUARTER' | 'YEAR') 'S'?
    ;

INTEGER : DIGITS | '0X' [0-9A-F]+ ;
LONG : DIGITS 'L' ;
DECIMAL : FRACTION ;
FLOAT : (FRACTION | DIGITS) 'F' ;
DURATION : DIGITS ('MS' | 'S' | 'M' | 'MIN' | 'H' | 'D') ;
STRING
    : 'R'? '\'' (~['\\] | '\\' . | '\'\'')* '\''
    | 'R'? '"' (~["\\] | '\\' . | '""')* '"'
    ;
IDENTIFIER : LETTER (LETTER | [0-9])* ;
QUOTED_IDENTIFIER : '`' (~'`' | '``')+ '`' ;

COMMENT : (('--' | '#') ~[\r\n]* | '/*' .*? '*/') -> skip ;
SPACE : [ \t\r\n\f\u00A0\uFEFF]+ -> skip ;

// What matches nothing else becomes a token, so that the parser reports it in its place.
UNCLOSED_COMMENT : '/*' ;
UNKNOWN : . ;

fragment LETTER options { caseInsensitive = false; } : [\p{L}_] ;
fragment DIGITS : [0-9]+ ('_' [0-9]+)* ;
fragment FRACTION : (DIGITS '.' DIGITS? | '.' DIGITS) EXPONENT? | DIGITS EXPONENT ;
fragment EXPONENT : 'E' [+-]? DIGITS ;
