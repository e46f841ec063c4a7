<openfluid>
  <datasources>
    <filesource ID="1" file="raingauge.1.dat"/>
  </datasources>
</openfluid>
