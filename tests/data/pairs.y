%{ /* Nested pairs, for yacc. */ %}
%start pairs
%%
close : 'b' ;
pairs : 'a' pairs close { $$ = '}'; }
      | %empty
      ;
%%
int main(void) { return 0; }
